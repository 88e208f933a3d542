package io.spoor.hdfs.internal.cli.support;

/** In a report, what one helper sends for a byte position. */
public record HelperBits(int index, Number bits) {}
