package io.spoor.internal.planner;

import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Transform;
import io.spoor.internal.planner.CooperativeRepair.Exchange;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One rebuilder of a {@link CooperativeRepair}, for one chunk. It knows only the bytes handed to
 * it, packed as {@link Transform#packed} lays them out. Not safe for many threads.
 */
final class CooperativeParty {
  private final CooperativeRepair repair;
  private final int lost;
  private final int sliceLength;

  /** Where each stream comes from, a helper or an exchange, in the order of the matrices. */
  private final List<Object> origins = new ArrayList<>();

  private final List<Integer> bits = new ArrayList<>();
  private final Map<Object, ByteBuffer> received = new HashMap<>();

  /** Creates the rebuilder of a lost position, for a chunk of 8 slices. */
  CooperativeParty(CooperativeRepair repair, int lost, int sliceLength) {
    this.repair = repair;
    this.lost = lost;
    this.sliceLength = sliceLength;
    for (Projection download : repair.downloads(lost)) {
      origins.add(download.helper());
      bits.add(download.bits());
    }
    for (Exchange exchange : repair.exchanges()) {
      if (exchange.to() == lost) {
        origins.add(exchange);
        bits.add(exchange.bits());
      }
    }
  }

  /** Takes a helper's projection. */
  void receive(int helper, byte[] packed) {
    keep(helper, packed);
  }

  /** Takes another rebuilder's message. */
  void receive(Exchange exchange, byte[] packed) {
    keep(exchange, packed);
  }

  private void keep(Object origin, byte[] packed) {
    int index = origins.indexOf(origin);
    if (index < 0 || packed.length != bits.get(index) * sliceLength) {
      throw new IllegalArgumentException(
          "the rebuilder of block " + lost + " expects no such " + packed.length + " bytes");
    }
    received.put(origin, ByteBuffer.wrap(packed.clone()));
  }

  /** Returns the bytes of one of its own messages. All earlier rounds must have arrived. */
  byte[] send(Exchange exchange) {
    if (exchange.from() != lost) {
      throw new IllegalArgumentException("this message is not from the rebuilder of block " + lost);
    }
    return compute(exchange.matrices(), exchange.bits());
  }

  /** Returns the rebuilt chunk. Everything must have arrived. */
  byte[] rebuilt() {
    return compute(repair.finish(lost), 8);
  }

  private byte[] compute(List<BitMatrix> matrices, int outputBits) {
    List<Object> used = origins.subList(0, matrices.size());
    if (!received.keySet().containsAll(used)) {
      throw new IllegalStateException(
          "the rebuilder of block " + lost + " still waits for a message");
    }
    Transform transform =
        Transform.packed(
            bits.stream().limit(used.size()).mapToInt(b -> b).toArray(),
            new int[] {outputBits},
            new BitMatrix[][] {matrices.toArray(BitMatrix[]::new)});
    byte[] output = new byte[outputBits * sliceLength];
    Kernel.best()
        .compile(transform)
        .run(
            used.stream().map(received::get).toArray(ByteBuffer[]::new),
            new ByteBuffer[] {ByteBuffer.wrap(output)},
            sliceLength);
    return output;
  }
}
