/**
 * A DataNode as a client of its NameNodes: it looks groups up for the rebuilder, and heals what
 * that finds. The rest of the DataNode knows it only by two interfaces in {@code bridge}.
 */
@NullMarked
package io.spoor.hdfs.internal.client;

import org.jspecify.annotations.NullMarked;
