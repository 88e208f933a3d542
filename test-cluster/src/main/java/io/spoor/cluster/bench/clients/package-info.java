/** Jobs that share the scale model with a recovery, and how long their requests take. */
@NullMarked
package io.spoor.cluster.bench.clients;

import org.jspecify.annotations.NullMarked;
