package io.spoor.hdfs.internal.wire;

import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.ipc.ProtocolInfo;
import org.apache.hadoop.security.KerberosInfo;
import org.apache.hadoop.thirdparty.protobuf.RpcController;
import org.apache.hadoop.thirdparty.protobuf.ServiceException;
import org.apache.hadoop.thirdparty.protobuf.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * The plugin's calls on the DataNode's IPC port. Requests and answers are JSON. Service
 * authorization loads this class by the protocol's name, so neither may change.
 */
@ProtocolInfo(protocolName = "io.spoor.hdfs.internal.wire.SpoorProtocol", protocolVersion = 1)
@KerberosInfo(serverPrincipal = DFSConfigKeys.DFS_DATANODE_KERBEROS_PRINCIPAL_KEY)
public interface SpoorProtocol {
  /** Returns the versions of the wire protocol that the DataNode speaks, and its port for them. */
  StringValue locate(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Returns a {@link NodeReport}. */
  StringValue describe(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Changes settings until the next restart, and returns a {@link NodeReport}. Superuser only. */
  StringValue configure(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Starts a {@link CopyOrder} unless it is known, and tells how it stands. Superuser only. */
  StringValue rebuild(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Returns the blocks that the DataNode is copying to others. Superuser only. */
  StringValue transfers(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Takes a {@link Claim}, and answers it. Superuser only. */
  StringValue claim(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Takes {@link Notes}, and returns the earlier ones. Only the superuser may leave any. */
  StringValue notes(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Returns when a block was {@link Written}, to whoever may read it. */
  StringValue written(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Returns its {@link Holdings} of the other blocks of a group, to whoever may read one. */
  StringValue holds(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Answers a {@link Suspect.Question}. */
  StringValue suspects(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /** Takes a {@link Discard}, and returns it once the block has gone. Superuser only. */
  StringValue discard(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /**
   * Takes a {@link Suspect} whose next rebuild is to go ahead in spite of doubts. Superuser only.
   */
  StringValue accept(@Nullable RpcController controller, StringValue request)
      throws ServiceException;

  /**
   * Tells whether it is sending a block, given as POOL:BLOCK, for the balancer or the mover.
   * Superuser only.
   */
  StringValue copying(@Nullable RpcController controller, StringValue request)
      throws ServiceException;
}
