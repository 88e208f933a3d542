package io.spoor.hdfs.internal.wire;

import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.planner.Step;
import io.spoor.internal.planner.Step.Feed;
import io.spoor.internal.policy.auto.LoadReport;
import io.spoor.internal.policy.auto.WorkReport;
import java.net.ProtocolException;
import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.token.Token;
import org.apache.hadoop.util.DataChecksum;

/**
 * Writes and reads the bodies of the messages that set a flow up. Reading allocates no more than a
 * small multiple of the bytes that it was given.
 */
public final class MessageCodec {
  /** Room for any request but a relay's. */
  private static final int USUAL_BYTES = 1024;

  /** By their codes. */
  private static final List<Rank> RANKS = List.of(Rank.JOBS, Rank.RECOVERY, Rank.UPKEEP);

  private MessageCodec() {}

  public static byte[] write(Request request) {
    return build(
        out -> {
          putSpan(out, request.span());
          putBlock(out, request.own().block());
          putToken(out, request.own().token());
          out.put((byte) request.steps().size());
          request.steps().forEach(step -> putStep(out, step));
          out.put((byte) request.peers().size());
          request.peers().forEach(peer -> putPeer(out, peer));
          putFlag(out, request.ending() == Request.Ending.REPORT);
          putFlag(out, request.rank() == Rank.UPKEEP);
          request
              .shares()
              .forEach(share -> out.put((byte) share.type().id).put((byte) share.factor()));
        });
  }

  public static byte[] write(Attach attach) {
    return build(
        out -> {
          out.putLong(attach.flow());
          putBlock(out, attach.block());
          putToken(out, attach.token());
          out.put((byte) attach.receiver());
        });
  }

  public static byte[] write(Ready ready) {
    return written(
        ByteBuffer.allocate(6)
            .put((byte) ready.checksum().getChecksumType().id)
            .putInt(ready.checksum().getBytesPerChecksum())
            .put((byte) RANKS.indexOf(ready.busiest())));
  }

  public static byte[] write(Ask ask) {
    return build(
        out -> {
          putBlock(out, ask.block());
          putToken(out, ask.token());
        });
  }

  public static byte[] write(LoadReport load) {
    return written(
        ByteBuffer.allocate(40)
            .putLong(load.toRead())
            .putDouble(load.diskByteTime())
            .putLong(load.toSend())
            .putLong(load.toReceive())
            .putDouble(load.linkByteTime()));
  }

  public static byte[] write(WorkReport work) {
    return written(ByteBuffer.allocate(16).putLong(work.diskNanos()).putLong(work.computeNanos()));
  }

  public static byte[] write(PrintRequest request) {
    return build(
        out -> {
          putSpan(out, request.span());
          putBlock(out, request.block());
          putToken(out, request.token());
        });
  }

  public static byte[] write(PrintAnswer answer) {
    ByteBuffer out =
        ByteBuffer.allocate(Long.BYTES * answer.values().length + 1 + Request.MAX_WIDTH);
    Arrays.stream(answer.values()).forEach(out::putLong);
    out.put((byte) answer.beside().size());
    answer.beside().forEach(index -> out.put(index.byteValue()));
    return written(out);
  }

  public static PrintRequest readPrintRequest(ByteBuffer body) throws ProtocolException {
    return read(body, in -> new PrintRequest(getSpan(in), getBlock(in), getToken(in)));
  }

  /** Reads the body of a PRINTS, which must hold so many. */
  public static PrintAnswer readPrints(ByteBuffer body, int count) throws ProtocolException {
    return read(
        body,
        in ->
            new PrintAnswer(
                repeat(count, in::getLong).stream().mapToLong(print -> print).toArray(),
                getList(in, () -> (int) in.get())));
  }

  public static Ask readAsk(ByteBuffer body) throws ProtocolException {
    return read(body, in -> new Ask(getBlock(in), getToken(in)));
  }

  public static LoadReport readLoad(ByteBuffer body) throws ProtocolException {
    return read(
        body,
        in ->
            new LoadReport(
                in.getLong(), in.getDouble(), in.getLong(), in.getLong(), in.getDouble()));
  }

  public static WorkReport readWork(ByteBuffer body) throws ProtocolException {
    return read(body, in -> new WorkReport(in.getLong(), in.getLong()));
  }

  /** Reads the body of an OPEN that reached this DataNode. */
  public static Request readRequest(ByteBuffer body, DatanodeID self) throws ProtocolException {
    return read(
        body,
        in -> {
          Span span = getSpan(in);
          Source own = new Source(getBlock(in), getToken(in), self, 0);
          List<Step> steps = getList(in, () -> getStep(in));
          List<Source> peers = getList(in, () -> getPeer(in, own.block()));
          Request.Ending ending = getFlag(in) ? Request.Ending.REPORT : Request.Ending.SILENCE;
          Rank rank = getFlag(in) ? Rank.UPKEEP : Rank.RECOVERY;
          List<CrcShare> shares = new ArrayList<>();
          while (in.hasRemaining() && shares.size() < Request.MAX_SHARES) {
            shares.add(new CrcShare(DataChecksum.Type.valueOf(in.get()), in.get() & 0xFF));
          }
          return new Request(span, own, steps, peers, ending, rank, shares);
        });
  }

  public static Attach readAttach(ByteBuffer body) throws ProtocolException {
    return read(body, in -> new Attach(in.getLong(), getBlock(in), getToken(in), in.get()));
  }

  public static Ready readReady(ByteBuffer body) throws ProtocolException {
    return read(
        body,
        in -> {
          DataChecksum checksum =
              DataChecksum.newDataChecksum(DataChecksum.Type.valueOf(in.get()), in.getInt());
          if (checksum == null) {
            throw new IllegalArgumentException("no such checksum");
          }
          return new Ready(checksum, getRank(in));
        });
  }

  /**
   * Returns the body of a GO that lets a helper send so many chunks in all. It is empty for all.
   */
  public static byte[] writeGo(long allowed, Span span) {
    return allowed >= span.chunks()
        ? new byte[0]
        : written(ByteBuffer.allocate(8).putLong(allowed));
  }

  public static long readGo(ByteBuffer body) throws ProtocolException {
    return read(body, in -> in.hasRemaining() ? in.getLong() : Long.MAX_VALUE);
  }

  private static Rank getRank(ByteBuffer in) {
    int code = in.get() & 0xFF;
    if (code >= RANKS.size()) {
      throw new IllegalArgumentException("unknown rank " + code);
    }
    return RANKS.get(code);
  }

  private static <T> T read(ByteBuffer body, Function<ByteBuffer, T> reader)
      throws ProtocolException {
    try {
      T value = reader.apply(body);
      if (body.hasRemaining()) {
        throw new ProtocolException("a message has " + body.remaining() + " bytes too many");
      }
      return value;
    } catch (BufferUnderflowException e) {
      throw new ProtocolException("a message is cut short");
    } catch (IllegalArgumentException e) {
      throw new ProtocolException(e.getMessage());
    }
  }

  private static byte[] build(Consumer<ByteBuffer> writer) {
    ByteBuffer out = ByteBuffer.allocate(USUAL_BYTES);
    try {
      writer.accept(out);
    } catch (BufferOverflowException e) {
      out = ByteBuffer.allocate(Request.MAX_BYTES);
      writer.accept(out);
    }
    return written(out);
  }

  private static byte[] written(ByteBuffer out) {
    byte[] bytes = new byte[out.position()];
    out.get(0, bytes);
    return bytes;
  }

  private static void putSpan(ByteBuffer out, Span span) {
    out.putLong(span.id()).putLong(span.offset()).putLong(span.length()).putInt(span.chunk());
    putFlag(out, span.fingerprints());
  }

  private static Span getSpan(ByteBuffer in) {
    return new Span(in.getLong(), in.getLong(), in.getLong(), in.getInt(), getFlag(in));
  }

  private static void putFlag(ByteBuffer out, boolean flag) {
    out.put((byte) (flag ? 1 : 0));
  }

  private static boolean getFlag(ByteBuffer in) {
    byte flags = in.get();
    if (flags != 0 && flags != 1) {
      throw new IllegalArgumentException("unknown flags " + flags);
    }
    return flags == 1;
  }

  private static void putStep(ByteBuffer out, Step step) {
    out.put((byte) step.height()).put((byte) step.inputs().size());
    step.inputs().forEach(feed -> putFeed(out, feed));
    putFeed(out, step.output());
    step.matrices().forEach(row -> row.forEach(matrix -> out.putLong(matrix.rows())));
  }

  private static Step getStep(ByteBuffer in) {
    int height = in.get();
    List<Feed> inputs = getList(in, () -> getFeed(in));
    Feed output = getFeed(in);
    int width = inputs.stream().mapToInt(Feed::streams).sum();
    Supplier<List<BitMatrix>> row = () -> repeat(width, () -> new BitMatrix(in.getLong()));
    return new Step(inputs, output, repeat(output.streams(), row), height);
  }

  private static void putFeed(ByteBuffer out, Feed feed) {
    out.put((byte) feed.party()).put((byte) feed.streams()).put((byte) feed.bits());
  }

  private static Feed getFeed(ByteBuffer in) {
    return new Feed(in.get(), in.get(), in.get());
  }

  private static void putPeer(ByteBuffer out, Source peer) {
    out.put((byte) peer.index());
    putToken(out, peer.token());
    putText(out, peer.node().getIpAddr());
    putText(out, peer.node().getHostName());
    out.putChar((char) peer.node().getXferPort()).putChar((char) peer.port());
  }

  /** A peer is named by its index alone, so it cannot lie outside the helper's own group. */
  private static Source getPeer(ByteBuffer in, ExtendedBlock own) {
    long mask = HdfsServerConstants.BLOCK_GROUP_INDEX_MASK;
    long id = (own.getBlockId() & ~mask) | (in.get() & mask);
    Token<BlockTokenIdentifier> token = getToken(in);
    DatanodeID node = new DatanodeID(getText(in), getText(in), "", in.getChar(), 0, 0, 0);
    return new Source(new ExtendedBlock(own.getBlockPoolId(), id), token, node, in.getChar());
  }

  private static void putBlock(ByteBuffer out, ExtendedBlock block) {
    putText(out, block.getBlockPoolId());
    out.putLong(block.getBlockId())
        .putLong(block.getNumBytes())
        .putLong(block.getGenerationStamp());
  }

  private static ExtendedBlock getBlock(ByteBuffer in) {
    return new ExtendedBlock(getText(in), in.getLong(), in.getLong(), in.getLong());
  }

  private static void putToken(ByteBuffer out, Token<BlockTokenIdentifier> token) {
    putBytes(out, token.getIdentifier());
    putBytes(out, token.getPassword());
    putText(out, token.getKind().toString());
  }

  private static Token<BlockTokenIdentifier> getToken(ByteBuffer in) {
    return new Token<>(getBytes(in), getBytes(in), new Text(getText(in)), new Text());
  }

  private static void putText(ByteBuffer out, String text) {
    putBytes(out, text.getBytes(StandardCharsets.UTF_8));
  }

  private static String getText(ByteBuffer in) {
    String text = new String(getBytes(in), StandardCharsets.UTF_8);
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i))) {
        throw new IllegalArgumentException("a name holds a control character");
      }
    }
    return text;
  }

  private static void putBytes(ByteBuffer out, byte[] bytes) {
    out.putChar((char) bytes.length).put(bytes);
  }

  private static byte[] getBytes(ByteBuffer in) {
    int length = in.getChar();
    byte[] bytes = new byte[Math.min(length, in.remaining() + 1)];
    in.get(bytes);
    return bytes;
  }

  private static <T> List<T> getList(ByteBuffer in, Supplier<T> item) {
    return repeat(in.get() & 0xFF, item);
  }

  private static <T> List<T> repeat(int count, Supplier<T> item) {
    List<T> items = new ArrayList<>();
    while (items.size() < count) {
      items.add(item.get());
    }
    return items;
  }
}
