package io.spoor.cluster.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.helper.ProjectionService;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.PeerPortCache;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.node.SpoorNode;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.Credit;
import io.spoor.hdfs.internal.stream.FingerprintReader;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.stream.IdleLinks;
import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.wire.Attach;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenSecretManager;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Block tokens, encrypted transfer and service authorization, all on at once. */
class SecurityIT {
  private static ClusterFixture fixture;
  private static Group group;
  private static Connector connector;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = InjectedOrder.configuration();
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    conf.setBoolean(DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY, true);
    conf.set("dfs.encrypt.data.transfer.cipher.suites", "AES/CTR/NoPadding");
    conf.setBoolean(CommonConfigurationKeysPublic.HADOOP_SECURITY_AUTHORIZATION, true);
    conf.set(
        "security.spoor.protocol.acl",
        UserGroupInformation.getLoginUser().getShortUserName() + ",operator");
    conf.set(Settings.PREFIX + "max.streams", "3");
    conf.set(Settings.PREFIX + "timeout", "3s");
    fixture = new ClusterFixture(conf, 6);
    group = fixture.write("/file", "RS-3-2", 12_000_000);
    var client = fixture.cluster.fs().getClient();
    connector =
        new Connector(
            client.getSaslDataTransferClient(),
            block -> client,
            false,
            Duration.ofSeconds(20),
            Runnable::run,
            Ticker.SYSTEM);
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  private static NodeClient as(UserGroupInformation user) throws IOException {
    return new NodeClient(fixture.cluster.fs().getConf(), user, false, Duration.ofSeconds(20));
  }

  private static Source source(int index, Token<BlockTokenIdentifier> token) throws IOException {
    return new Source(
        group.block(index),
        token,
        group.holder(index),
        as(UserGroupInformation.getLoginUser()).locate(group.holder(index)));
  }

  private static Token<BlockTokenIdentifier> token(int index, AccessMode mode, long lifetime)
      throws IOException {
    BlockTokenSecretManager secrets =
        fixture.cluster.mini().getNamesystem().getBlockManager().getBlockTokenSecretManager();
    secrets.setTokenLifetime(lifetime);
    try {
      return secrets.generateToken("user", group.block(index), EnumSet.of(mode), null, null);
    } finally {
      secrets.setTokenLifetime(600_000);
    }
  }

  private static Source valid(int index) throws IOException {
    return source(index, token(index, AccessMode.READ, 600_000));
  }

  private static Request fingerprints(Source source) {
    return new Request(
        Span.of(0, 1000, true),
        source,
        Route.listening(List.of(0)).steps(0),
        List.of(),
        Request.Ending.SILENCE,
        Rank.RECOVERY,
        List.of());
  }

  /** Returns the link if the helper got ready. */
  private static Link open(Request request) throws IOException {
    // The handshake itself always gets a sound token, since the client parses that one.
    Link link = connector.connect(valid(request.own().index()));
    try {
      link.send(Kind.OPEN, MessageCodec.write(request));
      link.receive(new Message(0), Kind.READY);
      return link;
    } catch (IOException e) {
      link.close();
      throw e;
    }
  }

  @Test
  void rebuildsRelaysAndScrubs() throws Exception {
    fixture.run(fixture.order(group, 1)).endedAs(Metric.TASKS_DIRECT);
    fixture.run(fixture.order(group, 4), "time", () -> null).endedAs(Metric.TASKS_RELAYED);
    assertThat(fixture.run(fixture.order(group, 2), "auto", () -> null).of(Metric.TASKS_VERIFIED))
        .isOne();
    assertThat(fixture.cli().run("scrub", "/file").exit()).isZero();
  }

  @Test
  void aBadTokenGetsNoByteAndNoFingerprint() throws IOException {
    Token<BlockTokenIdentifier> good = token(0, AccessMode.READ, 600_000);
    byte[] hugeLength = {0, 0, 0x7F, -1, -1, -16};
    long served = fixture.settle().get(Metric.STREAMS_SERVED);
    for (Token<BlockTokenIdentifier> token :
        List.of(
            BlockTokenSecretManager.DUMMY_TOKEN,
            token(0, AccessMode.READ, -1000),
            token(1, AccessMode.READ, 600_000),
            token(0, AccessMode.WRITE, 600_000),
            new Token<BlockTokenIdentifier>(
                good.getIdentifier(), new byte[20], good.getKind(), new Text()),
            new Token<BlockTokenIdentifier>(
                hugeLength, new byte[20], good.getKind(), new Text()))) {
      assertThatThrownBy(() -> open(fingerprints(source(0, token))))
          .hasMessageContaining("InvalidToken");
    }
    assertThat(fixture.cluster.metrics().get(Metric.STREAMS_SERVED)).isEqualTo(served);
    open(fingerprints(source(0, good))).close();
  }

  @Test
  void loadsAndFingerprintsAreToldOnlyForAToken() throws IOException {
    PortLookup ports = new PeerPortCache(as(UserGroupInformation.getLoginUser()), Ticker.SYSTEM);
    try (HelperLinks links = new HelperLinks(connector, ports, IdleLinks.none());
        FingerprintReader reader = new FingerprintReader(connector, ports)) {
      assertThat(reader.read(valid(0), Span.of(0, 1000, true)).values()).hasSize(1);
      assertThatThrownBy(() -> reader.read(source(0, valid(1).token()), Span.of(0, 1000, true)))
          .hasMessageContaining("InvalidToken");
      assertThat(links.ask(List.of(valid(0)))).containsOnlyKeys(0);
      assertThatThrownBy(() -> links.ask(List.of(source(1, valid(0).token()))))
          .hasMessageContaining("InvalidToken");
    }
  }

  @Test
  void aConnectionServesOneFlowAfterAnotherAndEachNeedsItsToken() throws IOException {
    PortLookup ports = new PeerPortCache(as(UserGroupInformation.getLoginUser()), Ticker.SYSTEM);
    AtomicInteger handshakes = new AtomicInteger();
    Connector counting =
        new Connector(
            connector.sasl(),
            block -> {
              handshakes.incrementAndGet();
              return connector.keys().apply(block);
            },
            false,
            connector.timeout(),
            Runnable::run,
            Ticker.SYSTEM);
    Source source = valid(0);
    Source borrowed = source(0, valid(1).token());
    Span span = Span.of(0, 1000, true);
    Route route = Route.listening(List.of(0));
    Set<Long> prints = new HashSet<>();
    try (IdleLinks idle = new IdleLinks(Duration.ofHours(1), sweep -> {}, Ticker.SYSTEM)) {
      for (int turn = 0; turn < 3; turn++) {
        try (HelperLinks links = new HelperLinks(counting, ports, idle)) {
          links.ask(List.of(source));
          try (Flow flow =
              Flow.open(links, span, route, Map.of(0, source), Map.of(), Credit.UNLIMITED)) {
            prints.add(flow.next().prints().values()[0]);
            assertThat(flow.work()).containsOnlyKeys(0);
          }
        }
      }
      assertThat(prints).hasSize(1);
      assertThat(handshakes).hasValue(1);
      try (HelperLinks links = new HelperLinks(counting, ports, idle)) {
        assertThatThrownBy(() -> links.ask(List.of(borrowed))).hasMessageContaining("InvalidToken");
      }
    }
  }

  @Test
  void aRelayNeedsATokenForEachPeerAndSoDoesWhoeverAttaches() throws IOException {
    RepairCase repair = RepairCase.of(CodeFamily.RS.code(3, 2), List.of(4), List.of());
    Route route = Route.of(Plan.conventional(repair), List.of(Map.of(1, 0)));
    Span span = Span.of(0, 1000, true);
    Source borrowed = source(1, valid(0).token());
    assertThatThrownBy(
            () ->
                open(
                    new Request(
                        span,
                        valid(0),
                        route.steps(0),
                        List.of(borrowed),
                        Request.Ending.SILENCE,
                        Rank.RECOVERY,
                        List.of())))
        .hasMessageContaining("InvalidToken");

    try (Link leaf =
            open(
                new Request(
                    span,
                    valid(1),
                    route.steps(1),
                    List.of(),
                    Request.Ending.SILENCE,
                    Rank.RECOVERY,
                    List.of()));
        Link stranger = connector.connect(borrowed)) {
      leaf.send(Kind.GO, new byte[0]);
      stranger.send(
          Kind.ATTACH,
          MessageCodec.write(new Attach(span.id(), borrowed.block(), borrowed.token(), 0)));
      assertThatThrownBy(() -> stranger.receive(new Message(2000), Kind.CHUNK))
          .hasMessageContaining("InvalidToken");
    }
  }

  @Test
  void plainTextSilenceAndExcessAreRefused() throws IOException {
    Source source = valid(0);
    try (Socket plain = new Socket("127.0.0.1", source.port());
        Socket silent = new Socket("127.0.0.1", source.port())) {
      plain.getOutputStream().write("SPOR".getBytes(StandardCharsets.US_ASCII));
      silent.setSoTimeout(60_000);
      assertThat(plain.getInputStream().read()).isEqualTo(-1);
      assertThat(silent.getInputStream().read()).isEqualTo(-1);
    }
    try (Link link = connector.connect(source)) {
      assertThatThrownBy(
              () -> {
                link.send(Kind.OPEN, new byte[Request.MAX_BYTES + 1]);
                link.receive(new Message(0), Kind.READY);
              })
          .isInstanceOf(IOException.class)
          .isNotInstanceOf(SocketTimeoutException.class);
    }
    fixture.settle();
    List<Link> held =
        List.of(open(fingerprints(source)), open(fingerprints(source)), open(fingerprints(source)));
    assertThatThrownBy(() -> open(fingerprints(source))).hasMessageContaining("max.streams");
    held.forEach(Link::close);
    fixture.settle();
  }

  @Test
  void thePortBindsToTheDataAddress() throws Exception {
    Object spoor =
        ClusterFixture.field(SpoorDataNodePlugin.class, "node")
            .get(ClusterFixture.plugin(fixture.holder(group, 0)));
    Object service =
        ((Deque<?>) ClusterFixture.field(SpoorNode.class, "parts").get(spoor))
            .stream().filter(ProjectionService.class::isInstance).findAny().orElseThrow();
    assertThat(
            ((ServerSocket) ClusterFixture.field(ProjectionService.class, "server").get(service))
                .getInetAddress())
        .isEqualTo(fixture.holder(group, 0).getXferAddress().getAddress())
        .matches(InetAddress::isLoopbackAddress);
  }

  @Test
  void theAclGuardsTheIpcCallsAndOnlyTheSuperuserConfigures() throws IOException {
    DatanodeInfo node = group.holder(0);
    NodeClient guest =
        as(UserGroupInformation.createUserForTesting("guest", new String[] {"guests"}));
    NodeClient operator =
        as(UserGroupInformation.createUserForTesting("operator", new String[] {"guests"}));
    assertThatThrownBy(() -> guest.describe(node)).hasMessageContaining("not authorized");
    assertThat(operator.describe(node).port()).isPositive();
    assertThatThrownBy(() -> operator.configure(node, Map.of(Settings.PREFIX + "enabled", "false")))
        .hasMessageContaining("superuser");
  }
}
