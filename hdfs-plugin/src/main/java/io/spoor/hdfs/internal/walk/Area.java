package io.spoor.hdfs.internal.walk;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** The part of what a user has asked about that lies on one name service. */
public record Area(ClusterClient cluster, List<Path> paths, Walk walk) {}
