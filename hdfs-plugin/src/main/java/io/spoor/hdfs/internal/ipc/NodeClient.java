package io.spoor.hdfs.internal.ipc;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Claim;
import io.spoor.hdfs.internal.wire.CopyOrder;
import io.spoor.hdfs.internal.wire.Discard;
import io.spoor.hdfs.internal.wire.Holdings;
import io.spoor.hdfs.internal.wire.Location;
import io.spoor.hdfs.internal.wire.NodeReport;
import io.spoor.hdfs.internal.wire.Notes;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.SpoorProtocol;
import io.spoor.hdfs.internal.wire.Suspect;
import io.spoor.hdfs.internal.wire.Written;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.retry.RetryPolicies;
import org.apache.hadoop.ipc.ProtobufRpcEngine2;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.ipc.RpcNoSuchProtocolException;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.net.StandardSocketFactory;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authorize.AuthorizationException;
import org.apache.hadoop.thirdparty.protobuf.ServiceException;
import org.apache.hadoop.thirdparty.protobuf.StringValue;
import org.slf4j.LoggerFactory;

/** Calls the plugin on other DataNodes. Each call is tried once, and has a time-out. */
public final class NodeClient {
  private static final Gson JSON = new Gson();

  private final Configuration conf;
  private final UserGroupInformation user;
  private final boolean byHostname;
  private final int timeoutMillis;

  private interface Call {
    StringValue on(SpoorProtocol node) throws ServiceException;
  }

  /** Hadoop shares one IPC client, time-outs and all, among the users of one factory class. */
  private static final class OwnSockets extends StandardSocketFactory {}

  /** Creates a client that calls as the given user. */
  public NodeClient(
      Configuration base, UserGroupInformation user, boolean byHostname, Duration timeout) {
    this.user = user;
    this.byHostname = byHostname;
    timeoutMillis = (int) timeout.toMillis();
    conf = new Configuration(base);
    conf.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_TIMEOUT_KEY, timeoutMillis);
    conf.setInt(
        CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
    // Hadoop logs in again, from the keytab or the ticket cache, only on its way to a retry.
    conf.setInt("ipc.client.connect.max.retries.on.sasl", 1);
    RPC.setProtocolEngine(conf, SpoorProtocol.class, ProtobufRpcEngine2.class);
  }

  /** Tells whether a call failed because the DataNode does not run the plugin. */
  public static boolean lacksPlugin(IOException e) {
    return isRemote(e, RpcNoSuchProtocolException.class);
  }

  /**
   * Tells whether service authorization refused a call. It does so in the same way for a user whom
   * its list leaves out, and on a DataNode that does not run the plugin.
   */
  public static boolean isUnauthorized(IOException e) {
    return isRemote(e, AuthorizationException.class);
  }

  /** Tells whether a call failed because it is the superuser's alone. */
  public static boolean isDenied(IOException e) {
    return isRemote(e, AccessControlException.class);
  }

  private static boolean isRemote(IOException e, Class<?> type) {
    return e instanceof RemoteException remote && type.getName().equals(remote.getClassName());
  }

  /** Asks where a DataNode serves projections. */
  public Location locate(DatanodeID node) throws IOException {
    return call(
        node, Location.class, proxy -> proxy.locate(null, StringValue.getDefaultInstance()));
  }

  /** Asks for a DataNode's report. */
  public NodeReport describe(DatanodeID node) throws IOException {
    return call(
        node, NodeReport.class, proxy -> proxy.describe(null, StringValue.getDefaultInstance()));
  }

  /** Changes a DataNode's settings. */
  public NodeReport configure(DatanodeID node, Map<String, String> settings) throws IOException {

    return call(node, NodeReport.class, proxy -> proxy.configure(null, json(settings)));
  }

  /** Gives a DataNode an order, or asks how it stands. */
  public CopyOrder.Answer rebuild(DatanodeID node, CopyOrder order) throws IOException {

    return call(node, CopyOrder.Answer.class, proxy -> proxy.rebuild(null, json(order)));
  }

  /** Asks which blocks a DataNode is copying to others. */
  public CopyOrder.Transfers transfers(DatanodeID node) throws IOException {
    return call(
        node,
        CopyOrder.Transfers.class,
        proxy -> proxy.transfers(null, StringValue.getDefaultInstance()));
  }

  /** Tells a leaving DataNode what drain is doing. */
  public Claim.Answer claim(DatanodeID node, Claim claim) throws IOException {
    return call(node, Claim.Answer.class, proxy -> proxy.claim(null, json(claim)));
  }

  /** Leaves notes with a DataNode, and returns those that it had. */
  public Notes notes(DatanodeID node, Notes notes) throws IOException {
    return call(node, Notes.class, proxy -> proxy.notes(null, json(notes)));
  }

  /** Asks when a block's file was written. Returns the time by this host's clock, if it is told. */
  public Optional<Long> writtenMillis(Source source, Ticker ticker) {
    try {
      long asked = ticker.now().toEpochMilli();
      Written answer =
          call(
              source.node(),
              Written.class,
              proxy -> proxy.written(null, json(Written.Question.of(source))));
      long answered = ticker.now().toEpochMilli();
      // The DataNode's clock is off by at least as much as its "now" lies outside the call.
      long skew = answer.nowMillis() - Math.max(asked, Math.min(answered, answer.nowMillis()));
      return Optional.of(answer.writtenMillis() - skew);
    } catch (IOException e) {
      LoggerFactory.getLogger(NodeClient.class)
          .info("The age of {} is not known: {}", source, e.toString());
      return Optional.empty();
    }
  }

  /** Asks which other blocks of a block's group a DataNode holds. */
  public Holdings holds(Source source) throws IOException {
    return call(
        source.node(),
        Holdings.class,
        proxy -> proxy.holds(null, json(Written.Question.of(source))));
  }

  /** Asks for the groups that a DataNode's rebuilds have left in need of care. */
  public List<Suspect> suspects(DatanodeID node, Suspect.Question question) throws IOException {
    return call(node, Suspect.Answer.class, proxy -> proxy.suspects(null, json(question)))
        .suspects();
  }

  /** Has a DataNode delete a block that lies beside another of its group. */
  public void discard(DatanodeID node, Discard block) throws IOException {
    call(node, Discard.class, proxy -> proxy.discard(null, json(block)));
  }

  /** Has a DataNode rebuild a group in spite of doubts, if it gets the order soon. */
  public boolean accept(DatanodeID node, Suspect group) throws IOException {
    return call(node, Boolean.class, proxy -> proxy.accept(null, json(group)));
  }

  /** Asks whether a DataNode is sending a block for the balancer or the mover. */
  public boolean isCopying(DatanodeID node, ExtendedBlock block) throws IOException {
    return call(
        node,
        Boolean.class,
        proxy -> proxy.copying(null, json(block.getBlockPoolId() + ":" + block.getBlockName())));
  }

  private static StringValue json(Object request) {
    return StringValue.newBuilder().setValue(JSON.toJson(request)).build();
  }

  private <T> T call(DatanodeID node, Class<T> type, Call call) throws IOException {
    // Before the ticket expires, since that retry first sleeps for up to five seconds.
    user.checkTGTAndReloginFromKeytab();
    SpoorProtocol proxy =
        RPC.getProtocolProxy(
                SpoorProtocol.class,
                1,
                NetUtils.createSocketAddr(node.getIpcAddr(byHostname)),
                user,
                conf,
                new OwnSockets(),
                timeoutMillis,
                RetryPolicies.TRY_ONCE_THEN_FAIL)
            .getProxy();
    try {
      return JSON.fromJson(call.on(proxy).getValue(), type);
    } catch (ServiceException | JsonParseException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    } finally {
      RPC.stopProxy(proxy);
    }
  }
}
