package io.spoor.hdfs.internal.wire;

import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.ipc.ProtocolInfo;
import org.apache.hadoop.security.KerberosInfo;
import org.apache.hadoop.thirdparty.protobuf.RpcController;
import org.apache.hadoop.thirdparty.protobuf.ServiceException;
import org.apache.hadoop.thirdparty.protobuf.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * The plugin's one method on the DataNode's IPC port. Hadoop refuses a caller of another version,
 * so releases that cannot work together leave each other out. Service authorization loads this
 * class by the protocol's name.
 */
@ProtocolInfo(
    protocolName = "io.spoor.hdfs.internal.wire.SpoorProtocol",
    protocolVersion = Message.VERSION)
@KerberosInfo(serverPrincipal = DFSConfigKeys.DFS_DATANODE_KERBEROS_PRINCIPAL_KEY)
public interface SpoorProtocol {
  /** Takes the name of a call, a space and its question. Question and answer are JSON. */
  StringValue call(@Nullable RpcController controller, StringValue request) throws ServiceException;
}
