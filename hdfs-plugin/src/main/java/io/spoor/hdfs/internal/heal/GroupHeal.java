package io.spoor.hdfs.internal.heal;

import io.spoor.hdfs.internal.bridge.Mender.Outcome;
import io.spoor.hdfs.internal.bridge.Mender.State;
import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.Block;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks and heals the one group in which a rebuild has found a wrong block. It never forces. */
public final class GroupHeal {
  private static final Logger LOG = LoggerFactory.getLogger(GroupHeal.class);

  private GroupHeal() {}

  /** Tries once. What it cannot heal goes into the record of scrubs, and so outlives this host. */
  public static Outcome run(ClusterClient cluster, long id) throws IOException {
    BlockOwner owner = BlockOwner.ask(cluster.fs(), Block.BLOCK_FILE_PREFIX + id);
    if (owner.gone()) {
      return new Outcome(State.SETTLED, "");
    }
    if (owner.file().isEmpty()) {
      return new Outcome(
          State.WAITING,
          "the DataNodes' user is not the HDFS superuser, or they cannot reach the NameNode's web port; run 'spoor scrub --heal' on the file");
    }
    Optional<LocatedGroup> group = owner.group(cluster.fs());
    if (group.isEmpty()) {
      return new Outcome(
          State.WAITING,
          "only a snapshot holds its file; run 'spoor scrub --heal' on the snapshot's directory");
    }
    return group.get().missing().isEmpty()
        ? heal(cluster, group.get())
        : new Outcome(State.WAITING, "");
  }

  private static Outcome heal(ClusterClient cluster, LocatedGroup group) throws IOException {
    try (FingerprintPool pool = new FingerprintPool(cluster, Values.UNLIMITED, Values.UNLIMITED)) {
      BlockGroupWalker walker = new BlockGroupWalker(cluster.fs().getClient(), cluster.ticker());
      Healer.Tools tools =
          Healer.Tools.of(cluster, walker, pool, new Path(Quarantine.USUAL), Lock.NONE);
      GroupCheck check = tools.checker().apply(group);
      List<Healer.Heal> heals = new Healer(tools, cluster.ticker(), false, false).heal(check);
      heals.forEach(
          heal ->
              LOG.warn(
                  "Spoor has {} {} of {}: {}",
                  heal.outcome(),
                  heal.block(),
                  heal.file(),
                  heal.detail()));
      boolean healed = Healer.Heal.allHealed(heals);
      RecordKeeper keeper = new RecordKeeper(cluster, true, LOG::warn);
      keeper.note(check, heals, false);
      boolean recorded = keeper.finish(Optional.empty());
      if (healed || check.findings().isEmpty()) {
        return new Outcome(recorded ? State.SETTLED : State.LEFT, "");
      }
      return new Outcome(
          State.LEFT,
          heals.isEmpty()
              ? check.disagreements().stream().map(Finding::detail).findFirst().orElse("")
              : heals.get(heals.size() - 1).detail());
    }
  }
}
