package io.spoor.hdfs.internal.convert.swap;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.Options.Rename;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.QuotaExceededException;
import org.apache.hadoop.ipc.RemoteException;
import org.slf4j.LoggerFactory;

/**
 * Converts files, one at a time. Any number of tasks may try the same file at once.
 *
 * <ol>
 *   <li>Copy the file into {@link Staging}, and prove the copy.
 *   <li>Take the original's lease. That keeps appends and truncations out.
 *   <li>Check that the path still names the same file, with the same blocks and attributes.
 *   <li>Rename the copy onto the original's inode. That fails if the original has been deleted or
 *       overwritten since, and follows it if it has been renamed.
 * </ol>
 */
public final class Swap implements AutoCloseable {
  private static final int TRIES = 3;

  /** A writer may take over a lease that is a minute old. */
  private static final long LEASE_NANOS = TimeUnit.SECONDS.toNanos(20);

  /** Steps 2 to 4 take another task far less than this, unless it has died. */
  private static final long SIBLING_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final DFSClient client;
  private final Ticker ticker;
  private final Staging staging;
  private final Pace pace;
  private final String attempt;
  private final long idleSince;
  private final QuietClient quiet;
  private final Soundness soundness;
  private final Snapshots snapshots;
  private final Copier copier;
  private long copies;

  /**
   * Prepares one task.
   *
   * @param attempt a name that no other task has
   * @param idleSince a file that was read after this time is left alone
   */
  public Swap(ClusterClient cluster, Staging staging, Pace pace, String attempt, long idleSince)
      throws IOException {
    client = cluster.fs().getClient();
    ticker = cluster.ticker();
    this.staging = staging;
    this.pace = pace;
    this.attempt = attempt;
    this.idleSince = idleSince;
    quiet = new QuietClient(cluster.fs(), ticker);
    soundness = new Soundness(cluster);
    snapshots = new Snapshots(client, ticker);
    copier = new Copier(cluster, quiet, soundness, pace);
  }

  /** Returns what became of a file. It throws only if the task must end. */
  public Item.Outcome convert(Item item) throws IOException {
    String problem = "";
    pace.step(0);
    // Whatever went wrong, the next look tells whether a user or another task was the cause.
    for (int tries = 0; tries <= TRIES; tries++) {
      try {
        HdfsLocatedFileStatus file = look(item);
        if (file.getFileId() == item.id()) {
          if (tries == TRIES) {
            break;
          }
          replace(item, file);
        }
        return new Item.Outcome(item, Fate.CONVERTED, "");
      } catch (LeftAlone e) {
        return new Item.Outcome(item, e.fate, String.valueOf(e.getMessage()));
      } catch (IOException | RuntimeException e) {
        if (e instanceof IOException io && Interrupts.caused(io)) {
          throw io;
        }
        if (isQuota(e)) {
          return new Item.Outcome(item, Fate.QUOTA, "");
        }
        LoggerFactory.getLogger(Swap.class).debug("A try at {} has failed", item.path(), e);
        problem = Failures.describe(e);
        pace.look();
      }
    }
    return new Item.Outcome(item, Fate.FAILED, problem);
  }

  /** A stream wraps the NameNode's refusal. */
  private static boolean isQuota(Throwable e) {
    return e instanceof QuotaExceededException
        || (e instanceof RemoteException remote
            && remote.getClassName().matches(".*Quota.*ExceededException"))
        || (e.getCause() != null && isQuota(e.getCause()));
  }

  /** Returns the original as it was chosen, or the file that a task has put in its place. */
  private HdfsLocatedFileStatus look(Item item) throws IOException {
    HdfsLocatedFileStatus file = atPath(item);
    if (file.getFileId() == item.id() && file.getLocatedBlocks().isUnderConstruction()) {
      List<String> others = staging.copiesOf(item);
      ticker.sleep(others.isEmpty() ? 0 : SIBLING_NANOS);
      for (String copy : others) {
        staging.abandon(copy);
      }
      file = atPath(item);
    }
    boolean same = file.getLen() == item.length() && file.getModificationTime() == item.modified();
    if (file.getFileId() != item.id()) {
      String policy = file.isErasureCoded() ? file.getErasureCodingPolicy().getName() : "";
      if (!same || !policy.equals(item.policy())) {
        throw new LeftAlone(Fate.CHANGED, "replaced");
      }
    } else if (!same || file.getLocatedBlocks().isUnderConstruction()) {
      throw new LeftAlone(Fate.CHANGED, "written");
    } else if (file.getAccessTime() > idleSince) {
      throw new LeftAlone(Fate.RECENT);
    }
    return file;
  }

  private HdfsLocatedFileStatus atPath(Item item) throws IOException {
    try {
      return quiet.locate(item.path(), true);
    } catch (FileNotFoundException e) {
      throw new LeftAlone(Fate.CHANGED, "renamed or deleted");
    }
  }

  private void replace(Item item, HdfsLocatedFileStatus original) throws IOException {
    snapshots.requireFree(item);
    Attributes attributes = Attributes.of(client, item.path(), original);
    if (attributes.isUnreadable()) {
      throw new LeftAlone(Fate.UNREADABLE);
    }
    String copy = staging.copy(item, attempt + "-" + copies++);
    try {
      copier.copy(item, original, attributes, copy);
      snapshots.requireFree(item);
      // A writer that is at work already is spared the lease.
      requireUnchanged(item, original, false);
      swap(item, original, attributes, copy);
    } catch (IOException | RuntimeException e) {
      abandon(copy);
      throw e;
    }
  }

  private void swap(Item item, HdfsLocatedFileStatus original, Attributes attributes, String copy)
      throws IOException {
    long leased = ticker.nanos();
    Staging.lease(quiet, item, copy);
    snapshots.requireOutside(item);
    HdfsLocatedFileStatus now = requireUnchanged(item, original, true);
    if (now.getAccessTime() > idleSince) {
      throw new LeftAlone(Fate.RECENT);
    }
    if (now.getAccessTime() != original.getAccessTime()) {
      quiet.setTimes(copy, -1, now.getAccessTime());
    }
    if (now.getStoragePolicy() != original.getStoragePolicy()
        || !Attributes.of(quiet, item.path(), now).equals(attributes)) {
      throw new LeftAlone(Fate.CHANGED, "given other rights or attributes");
    }
    if (ticker.nanos() - leased > LEASE_NANOS) {
      throw new IOException("the NameNode answers too slowly for a safe swap");
    }
    quiet.rename(copy, item.inode(), Rename.OVERWRITE);
  }

  /** A lease that someone has broken shows too, since that closes the file and moves its time. */
  private HdfsLocatedFileStatus requireUnchanged(
      Item item, HdfsLocatedFileStatus original, boolean leased) throws IOException {
    HdfsLocatedFileStatus now = quiet.locate(item.path(), false);
    if (now.getFileId() != item.id()
        || now.getModificationTime() != item.modified()
        || now.getLocatedBlocks().isUnderConstruction() != leased
        || !now.getLocatedBlocks().isLastBlockComplete()
        || now.getLen() != item.length()
        || !Soundness.blocks(now).equals(Soundness.blocks(original))) {
      throw new IOException("it keeps changing");
    }
    return now;
  }

  /** An interrupt would fail each call, so it waits until the lease is given back. */
  private void abandon(String copy) throws IOException {
    boolean interrupted = Thread.interrupted();
    try {
      Outages.outlast(
          ticker,
          () -> {
            staging.abandon(copy);
            return true;
          });
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  @Override
  public void close() throws IOException {
    soundness.close();
    quiet.close();
  }
}
