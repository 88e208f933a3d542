package io.spoor.hdfs.internal.wire;

import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.hdfs.server.datanode.CorruptMetaHeaderException;
import org.apache.hadoop.hdfs.server.datanode.DiskFileCorruptException;

/** An ERROR message. As in Hadoop's own RPC, its text begins with the name of the cause's class. */
public final class PeerException extends IOException {
  private static final long serialVersionUID = 1;

  private static final List<String> DAMAGE =
      List.of(
          ChecksumException.class.getName(),
          CorruptMetaHeaderException.class.getName(),
          DiskFileCorruptException.class.getName());

  public PeerException(String text) {
    super(text);
  }

  /** Tells whether a failure is a helper's word that it has no such replica. */
  public static boolean isGone(IOException failure) {
    return failure instanceof PeerException
        && String.valueOf(failure.getMessage())
            .startsWith("org.apache.hadoop.hdfs.server.datanode.ReplicaNotFoundException:");
  }

  /** Tells whether a failure is a helper's word that its own replica is damaged. */
  public static boolean isDamage(IOException failure) {
    return failure instanceof PeerException
        && DAMAGE.contains(String.valueOf(failure.getMessage()).split(":", 2)[0]);
  }
}
