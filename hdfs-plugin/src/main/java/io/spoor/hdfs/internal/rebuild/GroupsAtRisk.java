package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.config.Ticker;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** The groups whose last rebuild on this DataNode stopped with DATA AT RISK. */
public final class GroupsAtRisk {
  /** The NameNode orders again every five minutes, perhaps elsewhere. */
  private static final long MEMORY_NANOS = TimeUnit.HOURS.toNanos(1);

  private static final int MOST = 1000;

  private final Map<String, Long> stopped = new TreeMap<>();

  private final Ticker ticker;

  /** Starts with none. */
  public GroupsAtRisk(Ticker ticker) {
    this.ticker = ticker;
  }

  private static String name(ExtendedBlock group) {
    return group.getBlockPoolId() + ":" + group.getBlockName();
  }

  synchronized void add(ExtendedBlock group) {
    if (names().size() < MOST) {
      stopped.put(name(group), ticker.nanos());
    }
  }

  /** Tells whether a group is one of them. */
  public boolean contains(ExtendedBlock group) {
    return names().contains(name(group));
  }

  /** Returns each as POOL:NAME. Whether it has been rebuilt since, only the NameNode knows. */
  public synchronized List<String> names() {
    stopped.values().removeIf(at -> ticker.nanos() - at > MEMORY_NANOS);
    return List.copyOf(stopped.keySet());
  }
}
