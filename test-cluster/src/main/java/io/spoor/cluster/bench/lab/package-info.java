/**
 * Real daemons on a shaped network of namespaces. Everything here runs inside {@link
 * io.spoor.cluster.bench.lab.NamespaceSandbox}, and touches no interface of the machine itself.
 */
@NullMarked
package io.spoor.cluster.bench.lab;

import org.jspecify.annotations.NullMarked;
