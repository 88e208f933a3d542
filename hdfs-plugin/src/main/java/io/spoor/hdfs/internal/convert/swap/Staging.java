package io.spoor.hdfs.internal.convert.swap;

import io.spoor.hdfs.internal.cluster.Failures;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.Options.Rename;
import org.apache.hadoop.fs.PathIsNotEmptyDirectoryException;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.EncryptionZone;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.server.namenode.LeaseExpiredException;
import org.apache.hadoop.io.EnumSetWritable;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;
import org.apache.hadoop.ipc.RemoteException;
import org.slf4j.LoggerFactory;

/**
 * Where one run keeps its copies: in a directory that only the superuser can enter, and one more in
 * each encryption zone, since no file can be renamed into a zone.
 *
 * <p>A copy's name holds the id of its original, and is the name under which the original's lease
 * is taken. So anyone can undo what a killed task has begun. The copy is moved aside first, and
 * from then on no rename of that task can succeed, however late it comes.
 */
public record Staging(DFSClient client, String run) {
  private static final String HOME = "/system/spoor-convert";
  private static final String IN_ZONE = ".spoor-convert";
  private static final String COPIES = "/copies";
  private static final String ASIDE = "~";
  private static final Pattern RUN = Pattern.compile("[-0-9a-f]{36}~?");
  private static final Pattern COPY = Pattern.compile("(([0-9]{1,18})-[^~]*)~?");
  private static final FsPermission PRIVATE = new FsPermission((short) 0700);

  /** Tells whether a path is a directory of convert's own. */
  public static boolean owns(String path) {
    return path.equals(HOME) || path.endsWith("/" + IN_ZONE);
  }

  private static String home(String zone) {
    return zone.isEmpty() ? HOME : zone.replaceAll("/$", "") + "/" + IN_ZONE;
  }

  /** Returns the path of one of the run's own files. */
  public String file(String name) {
    return HOME + "/" + run + "/" + name;
  }

  private String copies(String zone) {
    return home(zone) + "/" + run + COPIES;
  }

  /** Makes the run's directory in a zone, or outside all zones if that is empty. */
  public void open(String zone) throws IOException {
    String own = home(zone) + "/" + run;
    for (String directory : List.of(home(zone), own, copies(zone))) {
      client.mkdirs(directory, PRIVATE, false);
    }
    client.setErasureCodingPolicy(own, ErasureCodeConstants.REPLICATION_POLICY_NAME);
  }

  /** Tells whether the run still stands. A later run ends it by taking its directory away. */
  public boolean isOpen() throws IOException {
    return client.exists(copies(""));
  }

  String copy(Item item, String unique) {
    return copies(item.zone()) + "/" + item.id() + "-" + unique;
  }

  /** Returns the copies of a file that any task of this run has begun. */
  List<String> copiesOf(Item item) throws IOException {
    String prefix = copy(item, "");
    return children(copies(item.zone())).stream().filter(copy -> copy.startsWith(prefix)).toList();
  }

  private static String name(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /**
   * Takes the original's lease, so that no one can append to it or truncate it. It changes no
   * block.
   */
  static void lease(DFSClient through, Item item, String copy) throws IOException {
    through
        .getNamenode()
        .append(
            item.inode(),
            holder(name(copy)),
            new EnumSetWritable<>(EnumSet.of(CreateFlag.APPEND, CreateFlag.NEW_BLOCK)));
  }

  private static String holder(String copyName) {
    return "spoor-convert-" + copyName;
  }

  /**
   * Gives a copy up, and its original's lease if that was taken. It does nothing to a copy that has
   * become the file.
   */
  void abandon(String copy) throws IOException {
    String aside = moveAside(copy);
    release(name(copy));
    client.delete(aside, false);
  }

  private String moveAside(String path) throws IOException {
    if (path.endsWith(ASIDE)) {
      return path;
    }
    try {
      client.rename(path, path + ASIDE, Rename.NONE);
    } catch (FileNotFoundException e) {
      LoggerFactory.getLogger(Staging.class).debug("{} has gone already", path);
    }
    return path + ASIDE;
  }

  private void release(String copyName) throws IOException {
    Matcher parts = COPY.matcher(copyName);
    if (!parts.matches()) {
      return;
    }
    String original = Item.inode(Long.parseLong(parts.group(2)));
    try {
      HdfsLocatedFileStatus held = client.getLocatedFileInfo(original, false);
      if (held == null
          || !held.isFile()
          || !held.getLocatedBlocks().isUnderConstruction()
          || !held.getLocatedBlocks().isLastBlockComplete()) {
        return;
      }
      ExtendedBlock last = held.getLocatedBlocks().getLastLocatedBlock().getBlock();
      if (!client
          .getNamenode()
          .complete(original, holder(parts.group(1)), last, held.getFileId())) {
        throw new IOException("the NameNode does not close " + original);
      }
      // Closing has moved the time. If a writer has come since, the new time is the right one.
      HdfsLocatedFileStatus closed = client.getLocatedFileInfo(original, false);
      if (closed != null && Soundness.blocks(closed).equals(Soundness.blocks(held))) {
        client.setTimes(original, held.getModificationTime(), -1);
      }
    } catch (FileNotFoundException | RemoteException e) {
      // The file has gone, or the lease is a writer's.
      if (!Failures.is(e, FileNotFoundException.class)
          && !Failures.is(e, LeaseExpiredException.class)) {
        throw e;
      }
    }
  }

  /** Removes all that this run has left. */
  public void clear() throws IOException {
    clear(own -> own.startsWith(run));
  }

  /** Ends all other runs, and removes what they have left. */
  public void clearOthers() throws IOException {
    clear(other -> !other.startsWith(run));
  }

  private void clear(Predicate<String> runs) throws IOException {
    clear(HOME, runs);
    for (RemoteIterator<EncryptionZone> zones = client.listEncryptionZones(); zones.hasNext(); ) {
      clear(home(zones.next().getPath()), runs);
    }
  }

  private void clear(String home, Predicate<String> runs) throws IOException {
    HdfsFileStatus status = client.getFileInfo(home);
    if (status == null || !status.isDirectory()) {
      return;
    }
    // Those that are aside come first, so that their names are free.
    for (String directory : children(home).stream().sorted(Comparator.reverseOrder()).toList()) {
      if (RUN.matcher(name(directory)).matches() && runs.test(name(directory))) {
        String aside = moveAside(directory);
        for (String copy : children(aside + COPIES)) {
          release(name(copy));
        }
        client.delete(aside, true);
      }
    }
    try {
      client.delete(home, false);
    } catch (PathIsNotEmptyDirectoryException e) {
      LoggerFactory.getLogger(Staging.class).debug("{} is still in use", home);
    }
  }

  /** Returns the paths in a directory, or none if it is missing. */
  public List<String> children(String directory) throws IOException {
    List<String> paths = new ArrayList<>();
    DirectoryListing page = client.listPaths(directory, HdfsFileStatus.EMPTY_NAME);
    while (page != null) {
      Arrays.stream(page.getPartialListing())
          .forEach(entry -> paths.add(entry.getFullName(directory)));
      page = page.hasMore() ? client.listPaths(directory, page.getLastName()) : null;
    }
    return paths;
  }
}
