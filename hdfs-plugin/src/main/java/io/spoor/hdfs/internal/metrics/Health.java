package io.spoor.hdfs.internal.metrics;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What has gone wrong with the plugin itself, for the log and for {@code doctor}. Most faults pass,
 * a full heap among them. A class that cannot load stays so, and switches the plugin off.
 */
public final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final List<String> missingParts = new CopyOnWriteArrayList<>();
  private final AtomicReference<String> stoppedBy = new AtomicReference<>("");

  /** Records that a part did not start. Its purpose completes "cannot". */
  public void cannot(String purpose, Throwable cause) {
    missingParts.add("cannot " + purpose + ": " + cause);
    LOG.error(
        "Spoor cannot {} on this DataNode, which does that as stock HDFS: {}",
        purpose,
        describe(cause));
    LOG.debug("The fault in full", cause);
  }

  public void fault(String reaction, Throwable cause) {
    if (!(cause instanceof LinkageError)) {
      LOG.warn("Spoor {} after a fault of its own", reaction, cause);
    } else if (stoppedBy.compareAndSet("", describe(cause))) {
      LOG.error(
          "Spoor switches itself off, so this DataNode runs as stock HDFS: {}", describe(cause));
      LOG.debug("The fault in full", cause);
    }
  }

  private static String describe(Throwable fault) {
    return fault.getCause() == null ? fault.toString() : fault + ", from " + fault.getCause();
  }

  public boolean isOff() {
    return !"".equals(stoppedBy.get());
  }

  /** Lets the plugin try again. */
  public void reset() {
    stoppedBy.set("");
  }

  /** Returns what does not work, or nothing. It completes a sentence that begins with "Spoor". */
  public String problems() {
    List<String> all = new ArrayList<>(missingParts);
    if (isOff()) {
      all.add("switched itself off after " + stoppedBy.get());
    }
    return String.join("; ", all);
  }
}
