package io.spoor.hdfs.internal.convert.swap;

import java.io.IOException;
import java.util.Base64;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.XAttrSetFlag;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.fs.permission.AclUtil;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;
import org.apache.hadoop.ipc.RemoteException;

/**
 * What a user can set on a file, but for its times and its storage policy.
 *
 * @param extended the values in Base64. In an encryption zone they include the file's key, so a
 *     copy of the raw bytes reads as the original does, even for a stream that is already open.
 */
record Attributes(
    String owner, String group, short mode, List<AclEntry> acl, Map<String, String> extended) {
  /**
   * A path below this shows the raw attributes too, and a file that is made there gets no key of
   * its own.
   */
  static final String RAW = "/.reserved/raw";

  /** Reads those of a file whose status is known. */
  static Attributes of(DFSClient client, String path, HdfsFileStatus file) throws IOException {
    return new Attributes(
        file.getOwner(),
        file.getGroup(),
        file.getPermission().toShort(),
        hasAcl(file) ? client.getAclStatus(path).getEntries() : List.of(),
        extended(client, path));
  }

  private static boolean hasAcl(HdfsFileStatus file) {
    return ((FileStatus) file).hasAcl();
  }

  private static Map<String, String> extended(DFSClient client, String path) throws IOException {
    Map<String, String> values = new TreeMap<>();
    try {
      client
          .getXAttrs(RAW + path)
          .forEach((name, value) -> values.put(name, Base64.getEncoder().encodeToString(value)));
    } catch (RemoteException e) {
      if (!String.valueOf(e.getMessage()).contains(DFSConfigKeys.DFS_NAMENODE_XATTRS_ENABLED_KEY)) {
        throw e;
      }
    }
    return values;
  }

  boolean isUnreadable() {
    return extended.containsKey(HdfsServerConstants.SECURITY_XATTR_UNREADABLE_BY_SUPERUSER);
  }

  /** Gives them to a copy, in place of any that it has inherited. */
  void giveTo(DFSClient client, String path, HdfsFileStatus copy) throws IOException {
    for (Map.Entry<String, String> each : extended.entrySet()) {
      client.setXAttr(
          RAW + path,
          each.getKey(),
          Base64.getDecoder().decode(each.getValue()),
          EnumSet.of(XAttrSetFlag.CREATE, XAttrSetFlag.REPLACE));
    }
    client.setOwner(path, owner, group);
    if (!acl.isEmpty()) {
      client.setAcl(path, AclUtil.getAclFromPermAndEntries(new FsPermission(mode), acl));
    } else if (hasAcl(copy)) {
      client.removeAcl(path);
    }
    client.setPermission(path, new FsPermission(mode));
  }
}
