/**
 * Real daemons on a shaped network of namespaces. Everything here runs inside {@link
 * io.spoor.cluster.bench.lab.Enclosure}, and touches no interface of the machine itself.
 */
@NullMarked
package io.spoor.cluster.bench.lab;

import org.jspecify.annotations.NullMarked;
