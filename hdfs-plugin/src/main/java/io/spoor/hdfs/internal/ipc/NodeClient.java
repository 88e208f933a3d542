package io.spoor.hdfs.internal.ipc;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.SpoorProtocol;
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

  /** Hadoop shares one IPC client, time-outs and all, among the users of one factory class. */
  private static final class OwnSockets extends StandardSocketFactory {}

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

  public static boolean lacksPlugin(IOException e) {
    return isRemote(e, RpcNoSuchProtocolException.class);
  }

  /** Tells whether a call failed because the DataNode speaks another version of the protocol. */
  public static boolean isOtherRelease(IOException e) {
    return isRemote(e, RPC.VersionMismatch.class);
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

  /** Asks on which port a DataNode serves projections. That is 0 if it does not. */
  public int locate(DatanodeID node) throws IOException {
    return call(node, Call.LOCATE, "", Integer.class);
  }

  public NodeReport describe(DatanodeID node) throws IOException {
    return call(node, Call.DESCRIBE, "", NodeReport.class);
  }

  public NodeReport configure(DatanodeID node, Map<String, String> settings) throws IOException {

    return call(node, Call.CONFIGURE, settings, NodeReport.class);
  }

  /** Gives a DataNode an order, or asks how it stands. */
  public CopyOrder.Answer rebuild(DatanodeID node, CopyOrder order) throws IOException {

    return call(node, Call.REBUILD, order, CopyOrder.Answer.class);
  }

  /** Tells a leaving DataNode what drain is doing. */
  public Claim.Answer claim(DatanodeID node, Claim claim) throws IOException {
    return call(node, Call.CLAIM, claim, Claim.Answer.class);
  }

  /** Leaves notes with a DataNode, and returns those that it has. */
  public Notes notes(DatanodeID node, Notes notes) throws IOException {
    return call(node, Call.NOTES, notes, Notes.class);
  }

  /** Asks when a block's file was written. Returns the time by this host's clock, if it is told. */
  public Optional<Long> writtenMillis(Source source, Ticker ticker) {
    try {
      long asked = ticker.now().toEpochMilli();
      Written answer =
          call(source.node(), Call.WRITTEN, Written.Question.of(source), Written.class);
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
    return call(source.node(), Call.HOLDS, Written.Question.of(source), Holdings.class);
  }

  /** Asks for the groups that a DataNode's rebuilds have left in need of care. */
  public List<Suspect> suspects(DatanodeID node, Suspect.Question question) throws IOException {
    return call(node, Call.SUSPECTS, question, Suspect.Answer.class).suspects();
  }

  /** Has a DataNode delete a block that lies beside another of its group. */
  public void discard(DatanodeID node, Discard block) throws IOException {
    call(node, Call.DISCARD, block, Discard.class);
  }

  /** Has a DataNode rebuild a group in spite of doubts, if it gets the order soon. */
  public boolean accept(DatanodeID node, Suspect group) throws IOException {
    return call(node, Call.ACCEPT, group, Boolean.class);
  }

  /** Asks whether a DataNode is sending a block for the balancer or the mover. */
  public boolean isCopying(DatanodeID node, ExtendedBlock block) throws IOException {
    return call(
        node, Call.COPYING, block.getBlockPoolId() + ":" + block.getBlockName(), Boolean.class);
  }

  /**
   * Asks why a DataNode could give wrong bytes to a reader of a converted file. That is empty if it
   * cannot.
   */
  public String guardGap(DatanodeID node) throws IOException {
    return call(node, Call.GUARD, "", String.class);
  }

  private <T> T call(DatanodeID node, Call call, Object question, Class<T> answer)
      throws IOException {
    // Before the ticket expires, since that retry first sleeps for up to five seconds.
    user.checkTGTAndReloginFromKeytab();
    SpoorProtocol proxy =
        RPC.getProtocolProxy(
                SpoorProtocol.class,
                Message.VERSION,
                NetUtils.createSocketAddr(node.getIpcAddr(byHostname)),
                user,
                conf,
                new OwnSockets(),
                timeoutMillis,
                RetryPolicies.TRY_ONCE_THEN_FAIL)
            .getProxy();
    try {
      StringValue request =
          StringValue.newBuilder().setValue(call + " " + JSON.toJson(question)).build();
      return JSON.fromJson(proxy.call(null, request).getValue(), answer);
    } catch (ServiceException | JsonParseException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    } finally {
      RPC.stopProxy(proxy);
    }
  }
}
