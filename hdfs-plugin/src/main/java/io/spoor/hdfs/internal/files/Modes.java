package io.spoor.hdfs.internal.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.security.AccessControlException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Who may read a file. A mode is the nine bits that chmod takes. */
public final class Modes {
  /** The limit that leaves a new file to the umask. */
  public static final int ANYONE = 0b110_110_110;

  /** The limit that keeps a file private. */
  public static final int OWNER = 0b110_000_000;

  private static final Logger LOG = LoggerFactory.getLogger(Modes.class);

  private Modes() {}

  /** Returns the most that a file made from this one may allow. */
  public static int limitOf(Place source) throws IOException {
    Optional<Path> local = source.local();
    if (local.isPresent()) {
      return limitOf(local.get());
    }
    return (source.fs().getFileStatus(source.path()).getPermission().toShort() & ANYONE) | OWNER;
  }

  static int limitOf(Path source) throws IOException {
    int mode =
        FsPermission.valueOf(
                "-" + PosixFilePermissions.toString(Files.getPosixFilePermissions(source)))
            .toShort();
    return (mode & ANYONE) | OWNER;
  }

  /** A local file gets its mode as it is created, since whoever opens it may go on reading. */
  static void createLocal(Path file, int limit) throws IOException {
    Files.createFile(
        file,
        PosixFilePermissions.asFileAttribute(
            PosixFilePermissions.fromString(new FsPermission((short) limit).toString())));
  }

  /** Takes from a new remote file, while it is empty, what the limit does not allow. */
  static void restrict(Place file, int limit) throws IOException {
    if (limit != ANYONE && file.local().isEmpty()) {
      int mode = file.fs().getFileStatus(file.path()).getPermission().toShort();
      if ((mode & ~limit) != 0) {
        file.fs().setPermission(file.path(), new FsPermission((short) (mode & limit)));
      }
    }
  }

  /** Gives a file the mode of the one that it replaces, and its owners as far as this user may. */
  static void inherit(Place old, Place file) throws IOException {
    if (old.local().isPresent()) {
      PosixFileAttributes was =
          Files.readAttributes(old.local().orElseThrow(), PosixFileAttributes.class);
      PosixFileAttributeView now =
          Files.getFileAttributeView(file.local().orElseThrow(), PosixFileAttributeView.class);
      now.setPermissions(was.permissions());
      try {
        now.setGroup(was.group());
        now.setOwner(was.owner());
      } catch (java.nio.file.FileSystemException e) {
        LOG.debug("{} changes hands", old, e);
      }
      return;
    }
    FileStatus was = old.fs().getFileStatus(old.path());
    // The directory's default ACL may have given it rights that the old one lacks.
    if (file.fs().getFileStatus(file.path()).hasAcl()) {
      file.fs().removeAcl(file.path());
    }
    if (was.hasAcl()) {
      file.fs().modifyAclEntries(file.path(), old.fs().getAclStatus(old.path()).getEntries());
    }
    file.fs().setPermission(file.path(), was.getPermission());
    try {
      file.fs().setOwner(file.path(), null, was.getGroup());
      file.fs().setOwner(file.path(), was.getOwner(), null);
    } catch (AccessControlException e) {
      LOG.debug("{} changes hands", old, e);
    }
  }
}
