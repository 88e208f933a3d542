package io.spoor.hdfs.internal.ipc;

/**
 * What a DataNode has seen of the NameNode's orders. The two counts fade with time.
 *
 * @param shortOfSources those of the recent orders that left out a busy holder, which was not found
 * @param perSecond the tasks that it finished in a second when it last had a backlog; 0 if never
 */
public record OrderReport(double recent, double shortOfSources, double perSecond) {}
