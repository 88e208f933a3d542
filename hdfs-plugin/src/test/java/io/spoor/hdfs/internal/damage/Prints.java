package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.wire.PeerException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.hdfs.server.datanode.ReplicaNotFoundException;

/** Fingerprints of a group of RS-3-2. They are linear, so Hadoop's encoder can make sound ones. */
public final class Prints {
  private static final int CHUNKS = 16;

  private Prints() {}

  public static Witness witness(int index, String source, byte[] block) {
    long[] prints = new long[block.length / Long.BYTES];
    ByteBuffer.wrap(block).asLongBuffer().get(prints);
    return new Witness(index, source, prints);
  }

  /**
   * Judges a group in which each block is "ok", "wrong", "zeros", "damaged", "gone" or "silent".
   * "ok/wrong" is for two copies, the one that stays first.
   */
  public static GroupCheck judge(LocatedGroup group, String states) throws IOException {
    History sound = new History(3, 2, CHUNKS, new Random(1));
    Map<LocatedGroup.Copy, CompletableFuture<Witness>> fetches = new LinkedHashMap<>();
    for (LocatedGroup.Copy copy : group.allCopies().toList()) {
      String[] own = states.split(" ")[copy.index()].split("/");
      String state = own[Math.min(own.length - 1, group.copies().get(copy.index()).indexOf(copy))];
      byte[] block =
          state.equals("zeros") ? new byte[CHUNKS * Long.BYTES] : sound.truth[copy.index()].clone();
      if (state.equals("wrong")) {
        new Random(100 + copy.index()).nextBytes(block);
      }
      fetches.put(
          copy,
          switch (state) {
            case "silent" -> CompletableFuture.failedFuture(new IOException("timed out"));
            case "gone" ->
                CompletableFuture.failedFuture(
                    new PeerException(new ReplicaNotFoundException("moved").toString()));
            case "damaged" ->
                CompletableFuture.failedFuture(
                    new PeerException("org.apache.hadoop.fs.ChecksumException: at 0"));
            default ->
                CompletableFuture.completedFuture(
                    witness(copy.index(), copy.node().getDatanodeUuid(), block));
          });
    }
    return GroupCheck.judge(group, 0, fetches);
  }
}
