package io.spoor.hdfs.internal.wire;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Scheme;
import io.spoor.internal.planner.search.Catalogue;
import io.spoor.internal.planner.search.Search;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.token.Token;

/** Jazzer's target. A parser may refuse its input in the documented way, and in no other. */
public final class ParserFuzzer {
  public static final DatanodeID NODE =
      new DatanodeID("127.0.0.1", "localhost", "uuid", 9866, 0, 0, 0);
  private static final RepairCase REPAIR =
      RepairCase.of(CodeFamily.BRS.code(2, 2), List.of(0), List.of());
  private static final byte[] REQUEST = MessageCodec.write(sample());
  private static final byte[] LINE = line();

  private ParserFuzzer() {}

  /** Returns the request whose bytes are pinned. */
  public static Request sample() {
    Route route = Route.of(Plan.conventional(REPAIR), List.of(Map.of(1, 2), Map.of(2, 1)));
    return new Request(
        new Span(0x0102030405060708L, 512, 1000, 1024, true),
        source(1),
        route.steps(1),
        List.of(source(2).at(4000)),
        Request.Ending.REPORT,
        Rank.RECOVERY,
        List.of());
  }

  private static Source source(int index) {
    Token<BlockTokenIdentifier> token =
        new Token<>(new byte[] {1}, new byte[] {2}, new Text("T"), new Text());
    return new Source(
        new ExtendedBlock("BP", Long.MIN_VALUE + 16 + index, 2000, 1001), token, NODE, 0);
  }

  private static byte[] line() {
    Catalogue catalogue = new Catalogue();
    catalogue.add(Search.run(REPAIR, 1, 10_000).orElseThrow());
    return catalogue.format().getBytes(StandardCharsets.ISO_8859_1);
  }

  /** Reads the input as edits to a valid text, which reaches deeper than bytes from nothing. */
  private static byte[] edited(byte[] valid, byte[] edits) {
    byte[] bytes = valid.clone();
    for (int i = 0; i + 2 < edits.length; i += 3) {
      bytes[((edits[i] & 0xFF) << 8 | (edits[i + 1] & 0xFF)) % bytes.length] = edits[i + 2];
    }
    return edits.length % 3 == 1 ? Arrays.copyOf(bytes, edits[edits.length - 1] & 0xFF) : bytes;
  }

  /** Feeds one input to every parser. */
  public static void fuzzerTestOneInput(byte[] input) {
    for (byte[] bytes : List.of(input, edited(REQUEST, input))) {
      accepts(
          () -> run(MessageCodec.readRequest(ByteBuffer.wrap(bytes), NODE)),
          ProtocolException.class);
      accepts(() -> MessageCodec.readAttach(ByteBuffer.wrap(bytes)), ProtocolException.class);
      accepts(() -> MessageCodec.readAsk(ByteBuffer.wrap(bytes)), ProtocolException.class);
      accepts(() -> MessageCodec.readPrintRequest(ByteBuffer.wrap(bytes)), ProtocolException.class);
      accepts(() -> MessageCodec.readLoad(ByteBuffer.wrap(bytes)), ProtocolException.class);
      accepts(() -> MessageCodec.readWork(ByteBuffer.wrap(bytes)), ProtocolException.class);
      accepts(() -> MessageCodec.readReady(ByteBuffer.wrap(bytes)), ProtocolException.class);
      accepts(() -> MessageCodec.readGo(ByteBuffer.wrap(bytes)), ProtocolException.class);
    }
    for (byte[] bytes : List.of(input, edited(LINE, input))) {
      accepts(
          () ->
              Catalogue.parse(new String(bytes, StandardCharsets.ISO_8859_1))
                  .find(REPAIR)
                  .map(Scheme::compile),
          IllegalArgumentException.class);
    }
  }

  /** Whatever the parser lets through must also compile. */
  private static Object run(Request request) {
    return request.steps().stream().map(step -> Kernel.best().compile(step.transform())).toList();
  }

  static boolean accepts(Callable<?> parser, Class<? extends Exception> refusal) {
    try {
      parser.call();
      return true;
    } catch (Exception e) {
      if (!refusal.isInstance(e)) {
        throw new AssertionError("the parser failed in an undocumented way", e);
      }
      return false;
    }
  }
}
