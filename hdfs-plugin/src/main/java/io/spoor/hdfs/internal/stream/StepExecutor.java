package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.bridge.Traffic;
import io.spoor.hdfs.internal.wire.ChunkFingerprints;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.Memo;
import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.planner.Step;
import io.spoor.internal.planner.Step.Feed;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs one party's steps, a chunk at a time: it reads a frame from each feeding helper, applies the
 * step's matrices, and holds the result as a frame. Leaves, relays and the rebuilder all use it.
 *
 * <p>A frame's body is the chunk's number, the sender's height, the packed streams end to end, and
 * the fingerprints of every block upstream.
 */
public final class StepExecutor {
  static final int PREFIX = 5;

  /** Compiled steps, of a few kilobytes each. */
  private static final Memo<List<Object>, Program> PROGRAMS = new Memo<>(512);

  private final Span span;
  private final List<Step> steps;
  private final Map<Integer, Link> links;

  private final @Nullable Program[] programs;
  private final Map<Integer, Message> inboxes = new HashMap<>();
  private final Message outbox;
  private final ChunkFingerprints prints = new ChunkFingerprints();
  private long localBytes;
  private long remoteBytes;

  /** Prepares the buffers. The links are those to the feeding helpers, by block index. */
  public StepExecutor(Span span, List<Step> steps, Map<Integer, Link> links) {
    this.span = span;
    this.steps = steps;
    this.links = links;
    programs = new Program[steps.size()];
    widest(steps)
        .forEach(
            (party, bits) -> {
              if (links.containsKey(party)) {
                inboxes.put(party, new Message(frameSize(span, bits)));
              }
            });
    outbox = new Message(frameSize(span, widestOutput(steps)));
  }

  /** Returns the bytes of buffers that a stage takes, at most. */
  public static long memory(Span span, List<Step> steps) {
    long bytes = frameSize(span, widestOutput(steps));
    for (int bits : widest(steps).values()) {
      bytes += frameSize(span, bits);
    }
    return bytes;
  }

  private static Map<Integer, Integer> widest(List<Step> steps) {
    Map<Integer, Integer> widest = new HashMap<>();
    for (Step step : steps) {
      for (Feed feed : step.inputs()) {
        widest.merge(feed.party(), feed.totalBits(), Math::max);
      }
    }
    widest.remove(Step.OWN_BLOCK);
    return widest;
  }

  private static int widestOutput(List<Step> steps) {
    return steps.stream().mapToInt(step -> step.output().totalBits()).max().orElse(0);
  }

  static int frameSize(Span span, int bits) {
    return PREFIX + bits * (span.chunk() / 8) + ChunkFingerprints.MAX_BYTES;
  }

  /** Returns the bytes that a party takes in from others over a span. */
  public static long intake(Span span, List<Step> steps) {
    long bits = 0;
    for (Step step : steps) {
      for (Feed feed : step.inputs()) {
        bits += feed.party() == Step.OWN_BLOCK ? 0 : feed.totalBits();
      }
    }
    return bits * span.length() / 8 / steps.size();
  }

  /** Returns the bytes that it sends. */
  public static long output(Span span, List<Step> steps) {
    long bits = steps.stream().mapToLong(step -> step.output().totalBits()).sum();
    return bits * span.length() / 8 / steps.size();
  }

  /** Packing works on whole rows of the fingerprint, so that one padding serves both. */
  private int slice(long number) {
    return Fingerprint.padded(span.lengthOf(number)) / 8;
  }

  public Step step(long number) {
    return steps.get((int) (number % steps.size()));
  }

  /**
   * Computes one chunk, and collects the feeding helpers' fingerprints.
   *
   * @param own the party's own chunk, padded with zeros, if it has one
   */
  public void run(long number, List<ByteBuffer> own) throws HelperException {
    Step step = step(number);
    prints.clear();
    localBytes = 0;
    remoteBytes = 0;
    List<ByteBuffer> inputs = new ArrayList<>(own);
    for (Feed feed : step.inputs().subList(own.size(), step.inputs().size())) {
      try {
        inputs.addAll(receive(number, feed));
      } catch (IOException e) {
        throw new HelperException(Map.of(feed.party(), e));
      }
    }
    List<ByteBuffer> outputs = outputs(number);
    if (!outputs.isEmpty() && !(passesOn(number) && isFrame(own.get(0)))) {
      program((int) (number % steps.size()))
          .run(
              inputs.toArray(new ByteBuffer[0]), outputs.toArray(new ByteBuffer[0]), slice(number));
    }
  }

  /** Tells whether a chunk is sent as it is. Then it may be read straight into its output. */
  public boolean passesOn(long number) {
    Step step = step(number);
    return step.height() == 0
        && step.inputs().size() == 1
        && step.output().streams() == 1
        && step.output().bits() == 8
        && step.matrices().get(0).get(0).rows() == BitMatrix.IDENTITY.rows();
  }

  @SuppressWarnings("ByteBufferBackingArray") // Only outputs() hands that array out.
  private boolean isFrame(ByteBuffer chunk) {
    return chunk.hasArray() && chunk.array() == outbox.array();
  }

  private Program program(int phase) {
    Program program = programs[phase];
    if (program == null) {
      Step step = steps.get(phase);
      // The program does not depend on who the parties are.
      List<Integer> bits = new ArrayList<>();
      step.inputs().forEach(feed -> bits.addAll(Collections.nCopies(feed.streams(), feed.bits())));
      program =
          PROGRAMS.get(
              List.of(bits, step.output().bits(), step.matrices()),
              () -> Kernel.best().compile(step.transform()));
      programs[phase] = program;
    }
    return program;
  }

  private List<ByteBuffer> receive(long number, Feed feed) throws IOException {
    Link link = Objects.requireNonNull(links.get(feed.party()));
    int end = PREFIX + feed.totalBits() * slice(number);
    ByteBuffer body = link.receiveChunk(Objects.requireNonNull(inboxes.get(feed.party())), end);
    int size = body.remaining() + Message.HEADER + Message.TRAILER;
    if (link.isLocal()) {
      localBytes += size;
    } else {
      remoteBytes += size;
    }
    if (body.remaining() < end || body.getInt() != (int) number) {
      throw new ProtocolException("expected all of chunk " + number);
    }
    if (Byte.toUnsignedInt(body.get()) >= step(number).height()) {
      throw new ProtocolException("the chain of relays is deeper than the request says");
    }
    prints.read(body.position(end));
    return streams(body, feed, number);
  }

  private List<ByteBuffer> streams(ByteBuffer body, Feed feed, long number) {
    int size = feed.bits() * slice(number);
    List<ByteBuffer> streams = new ArrayList<>(feed.streams());
    for (int i = 0; i < feed.streams(); i++) {
      streams.add(body.slice(PREFIX + i * size, size));
    }
    return streams;
  }

  /** Returns views of the streams that the chunk run last gave. */
  public List<ByteBuffer> outputs(long number) {
    return streams(outbox.body(), step(number).output(), number);
  }

  /** Returns the fingerprints of the chunk run last, to which a party adds its own. */
  public ChunkFingerprints prints() {
    return prints;
  }

  /** Returns the bytes of the frames that the chunk run last took in. */
  public long received() {
    return localBytes + remoteBytes;
  }

  /** Sends the chunk run last, and returns the size of its body. */
  public int send(long number, Link link) throws IOException {
    int size = frame(number);
    link.send(Kind.CHUNK, outbox, size);
    return size;
  }

  /** The same for a frame without streams, which may wait to share a packet with the next ones. */
  public int sendSoon(long number, Link link) throws IOException {
    int size = frame(number);
    link.hold(Kind.CHUNK, outbox, size);
    if (number + 1 == span.chunks()) {
      link.flush();
    }
    return size;
  }

  private int frame(long number) {
    Step step = step(number);
    ByteBuffer body = outbox.body().putInt((int) number).put((byte) step.height());
    prints.write(body.position(PREFIX + step.output().totalBits() * slice(number)));

    return body.position();
  }

  /** Returns the frames that the chunk run last took in, given what it took further upstream. */
  Traffic traffic(long relayedBytes) {
    return new Traffic(localBytes, remoteBytes, relayedBytes);
  }
}
