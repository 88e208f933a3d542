package io.spoor.hdfs.internal.ipc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.wire.SpoorProtocol;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.ipc.RPC;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The calls on the IPC port. Whatever changes these texts needs a new version of the protocol. */
class CallsTest {
  private static final Gson JSON = new Gson();
  private static final String ORDER =
      """
      {"id":"a1","pool":"BP-1","groupId":-9223372036854775792,"groupBytes":3145728,"generationStamp":1001,\
      "codec":"rs","data":3,"parity":2,"cellSize":1048576,\
      "original":{"index":1,"uuid":"uuid2","address":"127.0.0.2","host":"dn2","transferPort":9866,"ipcPort":9867,"rack":"/a"},\
      "sources":[{"index":4,"uuid":"uuid5","address":"127.0.0.5","host":"dn5","transferPort":9866,"ipcPort":9867,"rack":"/b"}],\
      "rack":"/c","storageType":"DISK","replace":true,"guessed":false}""";

  private static void assertPinned(Object message, String text) {
    assertThat(JSON.toJson(message)).isEqualTo(text);
    assertThat(JSON.fromJson(text, message.getClass())).isEqualTo(message);
  }

  @Test
  void anOrder() {
    assertPinned(
        new CopyOrder(
            "a1",
            "BP-1",
            Long.MIN_VALUE + 16,
            3 << 20,
            1001,
            "rs",
            3,
            2,
            1 << 20,
            CopyOrder.Peer.of(1, Groups.node(2, "/a")),
            List.of(CopyOrder.Peer.of(4, Groups.node(5, "/b"))),
            "/c",
            "DISK",
            true,
            false),
        ORDER);
  }

  @ParameterizedTest
  @ValueSource(strings = {"BUSY", "RUNNING", "DONE", "FAILED", "DIFFERS"})
  void anAnswer(String state) {
    assertPinned(
        new CopyOrder.Answer(CopyOrder.State.valueOf(state), "why"),
        "{\"state\":\"" + state + "\",\"detail\":\"why\"}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"TAKE", "TAKE_OVER", "AIM", "DONE", "RELEASE", "KEEP", "END"})
  void aClaim(String step) {
    assertPinned(
        new Claim(Claim.Step.valueOf(step), "P", -15, "uuid"),
        "{\"step\":\"" + step + "\",\"pool\":\"P\",\"blockId\":-15,\"target\":\"uuid\"}");
    assertPinned(new Claim.Answer(false, "uuid"), "{\"granted\":false,\"target\":\"uuid\"}");
  }

  @Test
  void aDiscard() {
    assertPinned(
        new Discard("P", -15, 1001), "{\"pool\":\"P\",\"blockId\":-15,\"generationStamp\":1001}");
  }

  @Test
  void theNotes() {
    assertPinned(
        new Notes("P", new Notes.Scrub(4, 5)),
        """
        {"nameService":"P","scrub":{"openFindings":4,"lastPassSeconds":5}}""");
  }

  @Test
  void theAgeOfABlockAndAGuessedOrder() {
    assertPinned(
        new Written.Question("P", -15, 1001, "AQID", "BAUG"),
        "{\"pool\":\"P\",\"blockId\":-15,\"generationStamp\":1001,\"identifier\":\"AQID\",\"password\":\"BAUG\"}");
    assertPinned(new Written(1, 2), "{\"writtenMillis\":1,\"nowMillis\":2}");
    assertThat(JSON.fromJson(ORDER, CopyOrder.class).asOrder().origin())
        .isEqualTo(Order.Origin.HEAL);
    assertThat(JSON.fromJson(ORDER.replace("true", "false"), CopyOrder.class).asOrder().origin())
        .isEqualTo(Order.Origin.DRAIN);
    assertThat(JSON.fromJson(ORDER.replace("false}", "true}"), CopyOrder.class).asOrder().origin())
        .isEqualTo(Order.Origin.GUESS);
  }

  @Test
  void suspectsAndHoldings() {
    assertPinned(
        new Suspect.Question("P", List.of(Suspect.Kind.UNCHECKED), List.of(-16L)),
        "{\"pool\":\"P\",\"kinds\":[\"UNCHECKED\"],\"settled\":[-16]}");
    assertPinned(
        new Suspect.Answer(List.of(new Suspect("P", -16, Suspect.Kind.AT_RISK, "why"))),
        "{\"suspects\":[{\"pool\":\"P\",\"group\":-16,\"kind\":\"AT_RISK\",\"advice\":\"why\"}]}");
    assertPinned(new Holdings(List.of()), "{\"blocks\":[]}");
  }

  @Test
  void theNamesOnTheIpcPort() {
    assertThat(Arrays.toString(Call.values()))
        .isEqualTo(
            "[LOCATE, DESCRIBE, CONFIGURE, REBUILD, CLAIM, NOTES, WRITTEN, HOLDS, SUSPECTS, DISCARD, ACCEPT, COPYING, GUARD]");
    assertThat(RPC.getProtocolName(SpoorProtocol.class))
        .isEqualTo("io.spoor.hdfs.internal.wire.SpoorProtocol");
    assertThat(RPC.getProtocolVersion(SpoorProtocol.class)).isEqualTo(5);
  }
}
