package io.spoor.hdfs.internal.wire;

import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.DatanodeID;

/** Knows where other DataNodes serve projections. */
public interface PortLookup {
  boolean mayHelp(DatanodeID node);

  /** Returns the port, or throws if the DataNode cannot help this release. */
  int locate(DatanodeID node) throws IOException;

  void failed(DatanodeID node, IOException cause);
}
