package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.evidence.Ages;
import io.spoor.hdfs.internal.evidence.Witness;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** Asks a group's DataNodes when their copies were written. */
public record BlockAges(ClusterClient cluster) {
  /**
   * Returns those that are as old as the group. One whose DataNode does not tell counts as young.
   */
  public Set<Witness> old(LocatedGroup group, List<Witness> witnesses) throws IOException {
    Map<Witness, Long> written = new HashMap<>();
    for (Witness witness : witnesses) {
      group
          .copyOn(witness.source(), witness.index())
          .flatMap(copy -> cluster.nodes().writtenMillis(group.source(copy), cluster.ticker()))
          .ifPresent(millis -> written.put(witness, millis));
    }
    HdfsFileStatus file = cluster.fs().getClient().getFileInfo(group.file());
    return Ages.old(written, file == null ? Ages.UNKNOWN : file.getModificationTime());
  }
}
