package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.files.PartialFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;

/** The link by which Hadoop's scripts find the release, as it was when this was made. */
final class Profile {
  private static final List<String> TEMPORARY = List.of("/tmp", "/var/tmp", "/dev/shm");

  final boolean hadFolder;
  private final Host host;
  private final Path folder;
  private final Optional<Path> target;

  Profile(Host host) throws IOException {
    this.host = host;
    folder = host.link().resolveSibling("");
    hadFolder = Files.exists(folder);
    target =
        Files.isSymbolicLink(host.link())
            ? Optional.of(Files.readSymbolicLink(host.link()))
            : Optional.empty();
  }

  boolean isLink() {
    return target.isPresent();
  }

  /** A copy of the profile is the operator's, and stays. It must pass the same proof. */
  boolean needsLink() throws IOException {
    return !Files.exists(host.link())
        || (isLink() && !host.link().toRealPath().equals(host.profile().toRealPath()));
  }

  static String unwritable(Path path) {
    return "this user cannot write " + path + ": run this as its owner, or as root";
  }

  Optional<String> unwritable() {
    Path changed = hadFolder ? folder : host.conf();
    return Files.isWritable(changed) ? Optional.empty() : Optional.of(unwritable(changed));
  }

  /** Returns why a daemon might not find the release: as another user, or after a reboot. */
  List<String> obstacles() throws IOException {
    List<String> all = new ArrayList<>();
    Path conf = host.conf().toRealPath();
    List<Path> needed =
        new ArrayList<>(
            List.of(host.profile(), host.profile().toRealPath(), host.jar().toRealPath()));
    TEMPORARY.stream()
        .filter(place -> !conf.startsWith(place))
        .filter(place -> needed.stream().anyMatch(file -> file.startsWith(place)))
        .findFirst()
        .ifPresent(
            place ->
                all.add(
                    "the daemons will load the jar from the release, and %s gets emptied: unpack it in a place such as /opt"
                        .formatted(place)));
    if (hadFolder) {
      needed.add(folder);
    }
    Set<String> closed = new TreeSet<>();
    for (Path file : needed) {
      // A daemon can enter whatever holds its configuration.
      for (Path at = file; at != null && !conf.startsWith(at.toRealPath()); at = at.getParent()) {
        String rights = PosixFilePermissions.toString(Files.getPosixFilePermissions(at));
        if ((at.equals(file) && rights.charAt(6) != 'r')
            || (Files.isDirectory(at) && rights.charAt(8) != 'x')) {
          closed.add(at.toString());
        }
      }
    }
    if (!closed.isEmpty()) {
      all.add(
          "a daemon might not see the jar, since other users cannot read %s: give them 'chmod o+rX', or unpack the release in /opt with umask 022"
              .formatted(String.join(", ", closed)));
    }
    return all;
  }

  void link() throws IOException {
    if (!hadFolder) {
      Files.createDirectory(folder);
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    }
    point(host.profile());
  }

  /** In one step, since a daemon may start at any moment. */
  private void point(Path to) throws IOException {
    Path partial = folder.resolve(PartialFiles.PREFIX + UUID.randomUUID());
    Files.move(Files.createSymbolicLink(partial, to), host.link(), StandardCopyOption.ATOMIC_MOVE);
  }

  /** Takes {@link #link} back. */
  void restore() throws IOException {
    if (target.isPresent()) {
      point(target.get());
    } else {
      unlink(!hadFolder);
    }
  }

  /** Removes the link, and if asked its folder, unless that holds something else. */
  void unlink(boolean withFolder) throws IOException {
    if (Files.isSymbolicLink(host.link())) {
      Files.delete(host.link());
    }
    if (withFolder && Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> others = Files.list(folder)) {
        if (others.findAny().isEmpty()) {
          Files.delete(folder);
        }
      }
    }
  }
}
