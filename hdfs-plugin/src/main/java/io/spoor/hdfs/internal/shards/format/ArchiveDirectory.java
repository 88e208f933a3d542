package io.spoor.hdfs.internal.shards.format;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.PartialFiles;
import io.spoor.hdfs.internal.files.Place;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** The files of an archive, by their names. */
public record ArchiveDirectory(Place place) {
  private static final String SHARD = "shard-";

  public static String name(int shard) {
    return String.format(Locale.ROOT, SHARD + "%03d", shard);
  }

  public Place shard(int shard) {
    return place.child(name(shard));
  }

  public Place manifestFile() {
    return place.child("manifest");
  }

  /** Returns whatever has the name of a shard. */
  public SortedMap<Integer, FileStatus> shards() throws IOException {
    SortedMap<Integer, FileStatus> shards = new TreeMap<>();
    for (FileStatus status : place.fs().listStatus(place.path())) {
      String name = status.getPath().getName();
      if (name.matches(SHARD + "[0-9]{3}")) {
        shards.put(Integer.parseInt(name.substring(SHARD.length())), status);
      }
    }
    return shards;
  }

  /** Returns the most that the mode of a file made from this archive may allow. */
  public int limit() throws IOException {
    int limit = manifestFile().isRegularFile() ? Modes.limitOf(manifestFile()) : Modes.ANYONE;
    for (int shard : shards().keySet()) {
      if (shard(shard).isRegularFile()) {
        return limit & Modes.limitOf(shard(shard));
      }
    }
    return limit;
  }

  /** Returns the manifest, unless it is missing or damaged. */
  public Optional<Manifest> manifest() throws IOException {
    if (!place.isDirectory()) {
      throw new FileNotFoundException(
          place
              + (place.status().isEmpty()
                  ? ": no such directory"
                  : " is a file: give the archive's directory"));
    }
    return manifestFile().isRegularFile()
        ? Manifest.parse(manifestFile().text(Manifest.MAX_BYTES))
        : Optional.empty();
  }

  public String manifestFault() throws IOException {
    return manifestFile() + (manifestFile().status().isEmpty() ? " is missing" : " is damaged");
  }

  /** On HDFS it is replicated, whatever the directory's policy is. */
  public void save(Manifest manifest, int limit) throws IOException {
    try (AtomicFileWriter output =
        place.fs() instanceof DistributedFileSystem hdfs
            ? new AtomicFileWriter(
                manifestFile(), "", limit, file -> hdfs.createFile(file.path()).replicate().build())
            : new AtomicFileWriter(manifestFile(), limit)) {
      output.write(manifest.format().getBytes(StandardCharsets.ISO_8859_1));
      output.commit(true);
    }
  }

  /** Returns a manifest without digests, from the header that most shards have. */
  public Manifest manifestByHeaders() throws IOException {
    Map<String, List<String>> headers = new TreeMap<>();
    for (int shard : shards().keySet()) {
      String header = header(shard);
      if (Geometry.isHeader(header)) {
        headers
            .computeIfAbsent(header.replaceAll("[0-9]{3} *\n$", ""), same -> new ArrayList<>())
            .add(header);
      }
    }
    List<String> most =
        headers.values().stream()
            .max(Comparator.comparingInt(List::size))
            .orElseThrow(
                () -> new IOException(place + " holds neither a sound manifest nor any shard"));
    return new Manifest(Geometry.fromHeader(most.get(0)), List.of());
  }

  /** Returns nothing for a shard that cannot be read, since the others may suffice. */
  public String header(int shard) {
    try {
      return shard(shard).isRegularFile() ? shard(shard).head(Geometry.HEADER) : "";
    } catch (IOException e) {
      return "";
    }
  }

  /** Keeps what has a shard's name under another one. */
  public void setAside(int shard) throws IOException {
    shard(shard).moveTo(place.child("replaced-" + name(shard) + "-" + UUID.randomUUID()), false);
  }

  /** Removes what a killed run left behind. */
  public void sweep() throws IOException {
    for (String name : place.names()) {
      if (name.startsWith(PartialFiles.PREFIX)) {
        place.fs().delete(place.child(name).path(), false);
      }
    }
  }
}
