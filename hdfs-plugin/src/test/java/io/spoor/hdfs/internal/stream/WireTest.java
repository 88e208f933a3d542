package io.spoor.hdfs.internal.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Ask;
import io.spoor.hdfs.internal.wire.Attach;
import io.spoor.hdfs.internal.wire.ChunkFingerprints;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.ParserFuzzer;
import io.spoor.hdfs.internal.wire.PrintAnswer;
import io.spoor.hdfs.internal.wire.PrintRequest;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Ready;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.planner.Step;
import io.spoor.internal.planner.Step.Feed;
import io.spoor.internal.policy.auto.LoadReport;
import io.spoor.internal.policy.auto.WorkReport;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.api.Test;

class WireTest {
  private static final Request SAMPLE = ParserFuzzer.sample();

  private static Link link(byte[] incoming, OutputStream out) throws IOException {
    Socket socket = org.mockito.Mockito.mock(Socket.class);
    return new Link(
        socket, new ByteArrayInputStream(incoming), out, Duration.ofSeconds(9), Ticker.SYSTEM);
  }

  /** Whatever changes these bytes, or those below, needs a new version of the protocol. */
  @Test
  void aRequestAndAFrameArePinned() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Link link = link(new byte[0], out);
    link.greet();
    link.send(Kind.OPEN, MessageCodec.write(SAMPLE));
    Step leaf =
        new Step(
            List.of(Feed.OWN),
            new Feed(Step.REBUILDER, 1, 3),
            List.of(List.of(new BitMatrix(0x804103))),
            0);
    StepExecutor executor = new StepExecutor(new Span(1, 0, 60, 64, true), List.of(leaf), Map.of());
    byte[] chunk = new byte[64];
    new Random(1).nextBytes(chunk);
    executor.run(0, List.of(ByteBuffer.wrap(chunk)));
    executor.prints().put(5, 0xA1A2A3A4A5L);
    executor.send(0, link);
    try (InputStream golden = Message.class.getResourceAsStream("request.hex")) {
      assertThat(HexFormat.of().formatHex(out.toByteArray()))
          .isEqualTo(
              new String(golden.readAllBytes(), StandardCharsets.US_ASCII).replaceAll("\\s", ""));
    }
  }

  private static String sent(Kind kind, byte[] body) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    link(new byte[0], out).send(kind, body);
    return HexFormat.of().formatHex(out.toByteArray());
  }

  @Test
  void theOtherMessagesArePinned() throws IOException {
    Ready ready =
        new Ready(DataChecksum.newDataChecksum(DataChecksum.Type.CRC32C, 512), Rank.RECOVERY);
    Attach attach = new Attach(SAMPLE.span().id(), SAMPLE.own().block(), SAMPLE.own().token(), 2);
    assertThat(sent(Kind.READY, MessageCodec.write(ready)))
        .isEqualTo("030000000602000002000105c135c6");
    Span three = new Span(1, 0, 3 * 64, 64, true);
    assertThat(sent(Kind.GO, MessageCodec.writeGo(3, three))).isEqualTo("0400000000a537c885");
    assertThat(HexFormat.of().formatHex(MessageCodec.writeGo(2, three)))
        .isEqualTo("0000000000000002");
    assertThat(MessageCodec.readGo(ByteBuffer.wrap(MessageCodec.writeGo(2, three)))).isEqualTo(2);
    assertThat(sent(Kind.ERROR, new byte[] {'n', 'o'})).isEqualTo("06000000026e6fca25bceb");
    assertThat(sent(Kind.ATTACH, MessageCodec.write(attach)))
        .isEqualTo(
            "020000002e010203040506070800024250800000000000001100000000000007d000000000000003e900010100010200015402b2de123a");
    assertThat(MessageCodec.readReady(ByteBuffer.wrap(MessageCodec.write(ready)))).isEqualTo(ready);
    assertThat(MessageCodec.readAttach(ByteBuffer.wrap(MessageCodec.write(attach))))
        .isEqualTo(attach);
  }

  @Test
  void theReportsArePinned() throws IOException {
    Ask ask = new Ask(SAMPLE.own().block(), SAMPLE.own().token());
    LoadReport load = new LoadReport(1, 0.5, 2, 3, 0.25);
    WorkReport work = new WorkReport(4, 5);

    assertThat(sent(Kind.ASK, MessageCodec.write(ask)))
        .isEqualTo(
            "070000002500024250800000000000001100000000000007d000000000000003e90001010001020001547645f038");
    assertThat(sent(Kind.LOAD, MessageCodec.write(load)))
        .isEqualTo(
            "080000002800000000000000013fe0000000000000000000000000000200000000000000033fd000000000000082fb7dd4");
    assertThat(sent(Kind.DONE, MessageCodec.write(work)))
        .isEqualTo("090000001000000000000000040000000000000005ac2d4cfe");
    PrintRequest print = new PrintRequest(SAMPLE.span(), ask.block(), ask.token());
    assertThat(sent(Kind.PRINT, MessageCodec.write(print)))
        .isEqualTo(
            "0a000000420102030405060708000000000000020000000000000003e8000004000100024250800000000000001100000000000007d000000000000003e900010100010200015401404ea1");

    assertThat(MessageCodec.readPrintRequest(ByteBuffer.wrap(MessageCodec.write(print))))
        .isEqualTo(print);
    assertThat(MessageCodec.readAsk(ByteBuffer.wrap(MessageCodec.write(ask)))).isEqualTo(ask);
    assertThat(MessageCodec.readLoad(ByteBuffer.wrap(MessageCodec.write(load)))).isEqualTo(load);
    assertThat(MessageCodec.readWork(ByteBuffer.wrap(MessageCodec.write(work)))).isEqualTo(work);
  }

  @Test
  void theShareAndTheOtherBlocksArePinned() throws IOException {
    List<CrcShare> share = List.of(new CrcShare(DataChecksum.Type.CRC32C, 0x8E));
    byte[] open =
        MessageCodec.write(
            new Request(
                SAMPLE.span(),
                SAMPLE.own(),
                SAMPLE.steps(),
                SAMPLE.peers(),
                SAMPLE.ending(),
                Rank.RECOVERY,
                share));
    assertThat(HexFormat.of().formatHex(open))
        .isEqualTo(HexFormat.of().formatHex(MessageCodec.write(SAMPLE)) + "028e");
    assertThat(MessageCodec.readRequest(ByteBuffer.wrap(open), ParserFuzzer.NODE).shares())
        .isEqualTo(share);
    // Twice these bytes are "123456789", whose CRC32C is the standard's check value.
    byte[] chunk = HexFormat.of().parseHex("9619971a941b951c92");
    assertThat(new CrcShare(DataChecksum.Type.CRC32C, 2).digest(64).of(ByteBuffer.wrap(chunk), 9))
        .isEqualTo(0xE3069283L);
    byte[] prints = MessageCodec.write(new PrintAnswer(new long[] {6}, List.of(4, 11)));
    assertThat(HexFormat.of().formatHex(prints)).isEqualTo("000000000000000602040b");
    assertThat(MessageCodec.readPrints(ByteBuffer.wrap(prints), 1).beside()).containsExactly(4, 11);
  }

  @Test
  void severalSharesArePinned() throws IOException {
    List<CrcShare> shares =
        List.of(
            new CrcShare(DataChecksum.Type.CRC32C, 0x8E),
            new CrcShare(DataChecksum.Type.CRC32C, 3));
    byte[] open =
        MessageCodec.write(
            new Request(
                SAMPLE.span(),
                SAMPLE.own(),
                SAMPLE.steps(),
                SAMPLE.peers(),
                SAMPLE.ending(),
                Rank.RECOVERY,
                shares));
    assertThat(HexFormat.of().formatHex(open))
        .isEqualTo(HexFormat.of().formatHex(MessageCodec.write(SAMPLE)) + "028e0203");
    assertThat(MessageCodec.readRequest(ByteBuffer.wrap(open), ParserFuzzer.NODE).shares())
        .isEqualTo(shares);
    ChunkFingerprints prints = new ChunkFingerprints();
    prints.read(
        ByteBuffer.wrap(HexFormat.of().parseHex("050000000007" + "020000000009" + "050000000008")));
    assertThat(prints.of(5)).containsExactly(7, 8);
    assertThat(prints.cover(index -> index == 5 ? 2 : index == 2 ? 1 : 0)).isTrue();
    assertThat(prints.cover(index -> index == 5 || index == 2 ? 1 : 0)).isFalse();
    ByteBuffer frame = ByteBuffer.allocate(18);
    prints.write(frame);
    assertThat(HexFormat.of().formatHex(frame.array()))
        .isEqualTo("020000000009" + "050000000007" + "050000000008");
  }

  @Test
  void aRequestSurvivesTheTripAndNoShorterOneParses() throws IOException {
    byte[] bytes = MessageCodec.write(SAMPLE);
    Request read = MessageCodec.readRequest(ByteBuffer.wrap(bytes), ParserFuzzer.NODE);
    assertThat(List.of(read.span(), read.own(), read.steps()))
        .containsExactly(SAMPLE.span(), SAMPLE.own(), SAMPLE.steps());
    assertThat(MessageCodec.write(read)).isEqualTo(bytes);
    for (int length = 0; length < bytes.length; length++) {
      ByteBuffer cut = ByteBuffer.wrap(bytes, 0, length);
      assertThatThrownBy(() -> MessageCodec.readRequest(cut, ParserFuzzer.NODE))
          .isInstanceOf(ProtocolException.class);
    }
  }

  @Test
  void everyFlippedBitOfAMessageIsCaught() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    link(new byte[0], out).send(Kind.READY, new byte[] {1, 2, 3});
    assertThat(link(out.toByteArray(), out).receive(new Message(0), Kind.READY).remaining())
        .isEqualTo(3);
    for (int bit = 0; bit < 8 * out.size(); bit++) {
      byte[] damaged = out.toByteArray();
      damaged[bit / 8] ^= (byte) (1 << bit % 8);
      assertThatThrownBy(() -> link(damaged, out).receive(new Message(0), Kind.values()))
          .isInstanceOf(IOException.class);
    }
  }

  @Test
  void requestsPastTheLimitsAreRefused() {
    Step relay = SAMPLE.steps().get(1);
    refuses(Collections.nCopies(65, relay), SAMPLE.peers(), "phases");
    refuses(
        List.of(new Step(relay.inputs(), relay.output(), relay.matrices(), 4)),
        SAMPLE.peers(),
        "3 deep");
    refuses(List.of(relay), List.of(), "one peer for each");
    refuses(SAMPLE.steps().subList(0, 1), SAMPLE.peers(), "one peer for each");
    List<List<BitMatrix>> wide = Collections.nCopies(16, List.of(BitMatrix.ZERO));
    refuses(
        List.of(new Step(List.of(Feed.OWN), new Feed(Step.REBUILDER, 16, 8), wide, 0)),
        List.of(),
        "fewer than 16");
    assertThatIllegalArgumentException().isThrownBy(() -> new Span(1, 0, 1, 1 << 20, true));
    assertThatIllegalArgumentException().isThrownBy(() -> new Span(1, Long.MAX_VALUE, 2, 64, true));
  }

  private static void refuses(List<Step> steps, List<Source> peers, String why) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                new Request(
                    SAMPLE.span(),
                    SAMPLE.own(),
                    steps,
                    peers,
                    SAMPLE.ending(),
                    Rank.RECOVERY,
                    List.of()))
        .withMessageContaining(why);
  }

  @Test
  void aPeerOfAnotherVersionIsRefused() throws IOException {
    link("SPOR\5".getBytes(StandardCharsets.US_ASCII), null).expectGreeting();
    for (byte version : new byte[] {1, 2, 3, 4, 6}) {
      assertThatThrownBy(link(new byte[] {'S', 'P', 'O', 'R', version}, null)::expectGreeting)
          .hasMessageContaining("speaks version 5");
    }
  }
}
