package io.spoor.internal.policy;

import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import java.util.List;

/** A range of offsets in the blocks of a task, and how it is repaired. */
public record Leg(long from, long to, Choice choice) {
  /** The bytes of each block that travel in one frame, and that one fingerprint covers. */
  public static final int CHUNK = 64 << 10;

  /** Measured on loopback, rounded up: TCP's opening and closing, a request, a token, a reply. */
  static final int CONNECTION_BYTES = 1400;

  /**
   * A frame's header and checksum, with a fingerprint for its own hop and one for a relayed hop.
   */
  private static final int FRAME_BYTES = 27;

  /** Returns the bytes of each block that it covers. */
  public long length() {
    return to - from;
  }

  /** Returns the bytes that cross the network, overheads included. */
  public long networkBytes() {
    Route route = choice.route();
    long connections = route.helpers().size();
    long length = length();
    long chunks = (length + CHUNK - 1) / CHUNK;
    // Whole cycles of phases cost the mean; the phases of a last, partial cycle are counted singly.
    int period = route.steps(Step.REBUILDER).size();
    long payload = 0;
    for (int helper : route.helpers()) {
      List<Step> steps = route.steps(helper);
      connections +=
          steps.stream()
              .map(step -> step.output().party())
              .filter(party -> party != Step.REBUILDER)
              .distinct()
              .count();
      for (int phase = 0; phase < period; phase++) {
        long full = length / CHUNK;
        long bytes =
            (full / period + (phase < full % period ? 1 : 0)) * CHUNK
                + (phase == full % period ? length % CHUNK : 0);
        payload += (bytes + 63) / 64 * 8 * steps.get(phase).output().totalBits();
      }
    }
    return payload + connections * CONNECTION_BYTES + chunks * route.helpers().size() * FRAME_BYTES;
  }
}
