package io.spoor.hdfs.internal.stream;

import io.spoor.codec.kernel.Fingerprint;
import io.spoor.codec.kernel.Program;
import io.spoor.hdfs.internal.bridge.Traffic;
import io.spoor.hdfs.internal.wire.ChunkFingerprints;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.planner.Step;
import io.spoor.planner.Step.Feed;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
    return frameSize(span, widestOutput(steps))
        + widest(steps).values().stream().mapToLong(bits -> frameSize(span, bits)).sum();
  }

  private static Map<Integer, Integer> widest(List<Step> steps) {
    return steps.stream()
        .flatMap(step -> step.inputs().stream())
        .filter(feed -> feed.party() != Step.OWN_BLOCK)
        .collect(Collectors.toMap(Feed::party, Feed::totalBits, Math::max));
  }

  private static int widestOutput(List<Step> steps) {
    return steps.stream().mapToInt(step -> step.output().totalBits()).max().orElse(0);
  }

  static int frameSize(Span span, int bits) {
    return PREFIX + bits * (span.chunk() / 8) + ChunkFingerprints.MAX_BYTES;
  }

  /** Returns the bytes that a party takes in from others over a span. */
  public static long intake(Span span, List<Step> steps) {
    return bytes(
            span,
            steps.stream()
                .flatMap(step -> step.inputs().stream())
                .filter(feed -> feed.party() != Step.OWN_BLOCK))
        / steps.size();
  }

  /** Returns the bytes that it sends. */
  public static long output(Span span, List<Step> steps) {
    return bytes(span, steps.stream().map(Step::output)) / steps.size();
  }

  private static long bytes(Span span, Stream<Feed> feeds) {
    return feeds.mapToLong(Feed::totalBits).sum() * span.length() / 8;
  }

  /** Packing works on whole rows of the fingerprint, so that one padding serves both. */
  private int slice(long number) {
    return Fingerprint.padded(span.lengthOf(number)) / 8;
  }

  /** Returns the step of a chunk. */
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
    program((int) (number % steps.size()))
        .run(
            inputs.toArray(ByteBuffer[]::new),
            outputs(number).toArray(ByteBuffer[]::new),
            slice(number));
  }

  private Program program(int phase) {
    Program program = programs[phase];
    if (program == null) {
      program = Programs.of(steps.get(phase));
      programs[phase] = program;
    }
    return program;
  }

  private List<ByteBuffer> receive(long number, Feed feed) throws IOException {
    Link link = Objects.requireNonNull(links.get(feed.party()));
    ByteBuffer body = link.receive(Objects.requireNonNull(inboxes.get(feed.party())), Kind.CHUNK);
    int size = body.remaining() + Message.HEADER + Message.TRAILER;
    if (link.isLocal()) {
      localBytes += size;
    } else {
      remoteBytes += size;
    }
    int end = PREFIX + feed.totalBits() * slice(number);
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
    Step step = step(number);
    ByteBuffer body = outbox.body().putInt((int) number).put((byte) step.height());
    prints.write(body.position(PREFIX + step.output().totalBits() * slice(number)));
    link.send(Kind.CHUNK, outbox, body.position());
    return body.position();
  }

  /** Returns the frames that the chunk run last took in, given what it took further upstream. */
  Traffic traffic(long relayedBytes) {
    return new Traffic(localBytes, remoteBytes, relayedBytes);
  }
}
