package io.spoor.hdfs.internal.aftercare;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The groups that this DataNode's rebuilds have left in need of care. Each is a small file on one
 * of its volumes, so it outlives a restart; docs/formats.md gives the format.
 */
public final class Suspects {
  private static final Logger LOG = LoggerFactory.getLogger(Suspects.class);
  private static final String DIRECTORY = "spoor-suspects-1";
  private static final Pattern NAME =
      Pattern.compile("(.+)\\.blk_(-?[0-9]{1,19})\\.(WRONG|AT_RISK|UNCHECKED)");

  /** Of each kind. Beyond that the counters still count, and a full scrub finds the rest. */
  private static final int MOST = 10_000;

  private final List<Path> directories;
  private final Metrics metrics;
  private final Map<Suspect.Kind, Map<String, Suspect>> kept = new EnumMap<>(Suspect.Kind.class);
  private final Cache<String, Boolean> accepted =
      Ticker.SYSTEM.cache().expireAfterWrite(Duration.ofHours(1)).build();
  private volatile Runnable onFinding = () -> {};

  /** Reads those that are stored on any of the volumes. */
  public Suspects(List<Path> volumes, Metrics metrics) {
    this.metrics = metrics;
    directories = volumes.stream().map(volume -> volume.resolve(DIRECTORY)).toList();
    directories.stream().filter(Files::isDirectory).forEach(this::load);
  }

  private void load(Path directory) {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
      for (Path file : files) {
        Matcher name = NAME.matcher(file.getFileName().toString());
        if (name.matches()) {
          remember(
              new Suspect(
                  name.group(1),
                  Long.parseLong(name.group(2)),
                  Suspect.Kind.valueOf(name.group(3)),
                  new String(Files.readAllBytes(file), StandardCharsets.UTF_8)));
        }
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Spoor cannot read its findings in {}: {}", directory, e.toString());
    }
  }

  /** Names what hears of each new group with a wrong block. */
  public void onFinding(Runnable listener) {
    onFinding = listener;
  }

  private static String name(Suspect suspect) {
    return suspect.pool() + "." + suspect.block() + "." + suspect.kind();
  }

  private Map<String, Suspect> kept(Suspect.Kind kind) {
    return kept.computeIfAbsent(kind, first -> new LinkedHashMap<>());
  }

  private static Metric gauge(Suspect.Kind kind) {
    return kind == Suspect.Kind.UNCHECKED ? Metric.UNCHECKED_GROUPS : Metric.OPEN_FINDINGS;
  }

  private void remember(Suspect suspect) {
    if (kept(suspect.kind()).put(name(suspect), suspect) == null) {
      metrics.add(gauge(suspect.kind()), 1);
    }
  }

  /** Adds a group, unless it is known. */
  public void add(ExtendedBlock group, Suspect.Kind kind) {
    Suspect suspect = new Suspect(group.getBlockPoolId(), group.getBlockId(), kind, "");
    synchronized (this) {
      if (!contains(group, kind) && kept(kind).size() < MOST) {
        store(suspect);
      }
    }
    if (kind != Suspect.Kind.UNCHECKED) {
      onFinding.run();
    }
  }

  /** Changes what is said of a group, unless it has been forgotten meanwhile. */
  public synchronized void advise(Suspect suspect, String advice) {
    if (kept(suspect.kind()).containsKey(name(suspect)) && !advice.equals(suspect.advice())) {
      erase(suspect);
      store(new Suspect(suspect.pool(), suspect.group(), suspect.kind(), advice));
    }
  }

  /** Writes to the first volume that takes it. A finding is on the disk when this returns. */
  private void store(Suspect suspect) {
    remember(suspect);
    for (Path directory : directories) {
      File file = directory.resolve(name(suspect)).toFile();
      try {
        Files.createDirectories(directory);
        try (FileOutputStream out = new FileOutputStream(file)) {
          out.write(suspect.advice().getBytes(StandardCharsets.UTF_8));
        }
        if (suspect.kind() != Suspect.Kind.UNCHECKED) {
          IOUtils.fsync(directory.toFile());
        }
        return;
      } catch (IOException e) {
        LOG.warn("Spoor cannot write {}: {}", file, e.toString());
      }
    }
  }

  private void erase(Suspect suspect) {
    for (Path directory : directories) {
      try {
        Files.deleteIfExists(directory.resolve(name(suspect)));
      } catch (IOException e) {
        LOG.warn("Spoor cannot delete {} in {}: {}", name(suspect), directory, e.toString());
      }
    }
  }

  /** Forgets all that was amiss with a group. */
  public synchronized void forget(String pool, long group) {
    for (Suspect.Kind kind : Suspect.Kind.values()) {
      Suspect suspect = kept(kind).remove(name(new Suspect(pool, group, kind, "")));
      if (suspect != null) {
        erase(suspect);
        metrics.add(gauge(kind), -1);
      }
    }
  }

  /** Lets the rebuilds of a group go ahead in spite of doubts, for the next hour. */
  public void accept(Suspect group) {
    accepted.put(group.pool() + ":" + group.block(), true);
  }

  public boolean isAccepted(ExtendedBlock group) {
    return accepted.getIfPresent(group.getBlockPoolId() + ":" + group.getBlockName()) != null;
  }

  /** Tells whether a group is one of some kind. */
  public synchronized boolean contains(ExtendedBlock group, Suspect.Kind kind) {
    return kept(kind)
        .containsKey(name(new Suspect(group.getBlockPoolId(), group.getBlockId(), kind, "")));
  }

  /** Returns those of some kinds. */
  public synchronized List<Suspect> of(List<Suspect.Kind> kinds) {
    return kinds.stream().flatMap(kind -> kept(kind).values().stream()).toList();
  }
}
