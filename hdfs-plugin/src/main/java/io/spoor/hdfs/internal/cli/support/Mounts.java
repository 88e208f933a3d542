package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.walk.NamespaceWalker;
import io.spoor.hdfs.internal.walk.Roots;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ConfigUtil;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.hadoop.hdfs.ViewDistributedFileSystem;

/** Follows the mount table of ViewFs or {@link ViewDistributedFileSystem} to the real paths. */
record Mounts(FileSystem view, List<String> points) {
  /**
   * A part of the view.
   *
   * @param shown its path in the view
   * @param real absent if the mount leads nowhere
   */
  record Link(String shown, Optional<Path> real) {}

  static Optional<Mounts> of(FileSystem fs) {
    ViewFileSystem.MountPoint[] points =
        fs instanceof ViewFileSystem viewFs
            ? viewFs.getMountPoints()
            : fs instanceof ViewDistributedFileSystem viewDfs ? viewDfs.getMountPoints() : null;
    if (points == null) {
      return Optional.empty();
    }
    List<String> paths =
        Arrays.stream(points).map(point -> point.getMountedOnPath().toUri().getPath()).toList();
    return Optional.of(new Mounts(fs, paths));
  }

  private String inView(Path path) {
    return view.makeQualified(path).toUri().getPath();
  }

  /** Returns where a file is, or would be if it were created. */
  Path real(Path path) throws IOException {
    String name = inView(path);
    Path plain = new Path(null, null, name);
    try {
      Optional<Path> found = resolve(name);
      return found.isPresent()
          ? found.get()
          : fallback(name)
              .orElseThrow(() -> new IOException(name + " lies in no mount of " + view.getUri()));
    } catch (FileNotFoundException e) {
      if (plain.getParent() == null || points.contains(name)) {
        throw e;
      }
      return new Path(real(plain.getParent()), new Path(null, null, "./" + plain.getName()));
    }
  }

  /** Hadoop gives a directory above the mounts back as it is. */
  private Optional<Path> resolve(String name) throws IOException {
    return Optional.of(view.resolvePath(new Path(null, null, name)))
        .filter(real -> real.toUri().getScheme() != null);
  }

  private Optional<Path> fallback(String name) {
    Configuration conf = view.getConf();
    URI uri = view.getUri();
    return Stream.of(
            uri.getAuthority(),
            uri.getHost(),
            uri.getHost() == null ? ConfigUtil.getDefaultMountTableName(conf) : null)
        .filter(Objects::nonNull)
        .map(
            table -> conf.getTrimmed(ConfigUtil.getConfigViewFsPrefix(table) + ".linkFallback", ""))
        .filter(target -> !target.isEmpty())
        .findFirst()
        .map(
            target ->
                new Path(
                    new Path(target.replaceAll("/*$", "/")), new Path(null, null, "." + name)));
  }

  /** Returns all that lies under a path or glob. The fallback's part need not exist. */
  List<Link> under(Path path) throws IOException {
    String given = inView(path);
    boolean above = points.stream().anyMatch(point -> NamespaceWalker.contains(given, point));
    List<String> roots =
        above || view.exists(path) ? List.of(given) : Roots.of(view, List.of(path));
    List<Link> links = new ArrayList<>();
    for (String root : roots) {
      for (String name :
          Stream.concat(
                  Stream.of(root),
                  points.stream().filter(point -> NamespaceWalker.contains(root, point)))
              .distinct()
              .toList()) {
        try {
          Optional<Path> mounted = resolve(name);
          (mounted.isPresent() ? mounted : fallback(name))
              .ifPresent(real -> links.add(new Link(name, Optional.of(real))));
        } catch (FileNotFoundException e) {
          links.add(new Link(name, Optional.empty()));
        }
      }
    }
    return links;
  }
}
