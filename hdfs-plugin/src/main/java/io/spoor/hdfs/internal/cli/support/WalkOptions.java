package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.walk.Area;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import io.spoor.hdfs.internal.walk.Walk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Option;

/** The options of each command that walks the namespace, and what its paths come to. */
public final class WalkOptions {

  @Option(
      names = "--exclude",
      paramLabel = "GLOB",
      description = "Leave out these paths, or names such as '.Trash'. It can be repeated.")
  private List<String> globs = new ArrayList<>();

  @Option(
      names = "--call-rate",
      paramLabel = "N",
      description = "The most listings a second to ask of a NameNode (default 500).")
  private int calls = Walk.GENTLE;

  /**
   * What some paths come to.
   *
   * @param unseen each mount that cannot be looked into, and why
   * @param dangling whether one of those leads nowhere
   */
  public record Scope(List<Area> areas, List<String> unseen, boolean dangling) {}

  /** Returns the line that names what the user has left out, if anything. */
  public List<String> excluded() {
    return globs.isEmpty()
        ? List.of()
        : List.of("Left out by --exclude: " + String.join(", ", globs));
  }

  /** Returns all of a name service that was not asked for by a path. */
  public Area whole(ClusterClient cluster) {
    return new Area(
        cluster,
        List.of(new Path("/")),
        Walk.of(globs, calls, path -> cluster.fs().getUri() + path));
  }

  /** Sorts paths by their name services, through any mount table. */
  public Scope scope(HadoopOptions hadoop, List<Path> paths) throws IOException {
    if (calls < 2) {
      throw new IllegalArgumentException("--call-rate is 2 or more");
    }
    Map<ClusterClient, List<Path>> roots = new LinkedHashMap<>();
    Map<ClusterClient, Map<String, String>> shown = new HashMap<>();
    List<String> unseen = new ArrayList<>();
    boolean dangling = false;
    for (Path path : paths) {
      Optional<Mounts> mounts = hadoop.mounts(path);
      if (mounts.isEmpty()) {
        roots.computeIfAbsent(hadoop.service(path), first -> new ArrayList<>()).add(path);
        continue;
      }
      for (Mounts.Link link : mounts.get().under(path)) {
        Path real = link.real().orElse(null);
        if (real == null) {
          dangling = true;
          unseen.add(link.shown() + ": its mount leads nowhere");
        } else if (!HadoopOptions.isHdfs(real)) {
          unseen.add(link.shown() + ": it is on " + real + ", which is not HDFS");
        } else if (hadoop.service(real).fs().exists(real)) {
          ClusterClient cluster = hadoop.service(real);
          String there = real.toUri().getPath();
          roots
              .computeIfAbsent(cluster, first -> new ArrayList<>())
              .add(new Path(null, null, there));
          shown.computeIfAbsent(cluster, first -> new HashMap<>()).put(there, link.shown());
        }
      }
    }
    if (roots.isEmpty()) {
      throw new IOException("nothing there is in HDFS: " + String.join("; ", unseen));
    }
    List<Area> areas = new ArrayList<>();
    roots.forEach(
        (cluster, own) -> {
          Map<String, String> names = shown.getOrDefault(cluster, Map.of());
          String prefix = roots.size() > 1 ? cluster.fs().getUri().toString() : "";
          areas.add(
              new Area(cluster, own, Walk.of(globs, calls, path -> rename(path, names, prefix))));
        });
    return new Scope(areas, unseen, dangling);
  }

  private static String rename(String path, Map<String, String> mounts, String prefix) {
    return mounts.entrySet().stream()
        .filter(mount -> NamespaceWalker.contains(mount.getKey(), path))
        .max(Comparator.comparingInt(mount -> mount.getKey().length()))
        .map(
            mount ->
                (mount.getValue() + "/" + path.substring(mount.getKey().length()))
                    .replaceAll("/+", "/")
                    .replaceAll("(?<=.)/$", ""))
        .orElse(prefix + path);
  }
}
