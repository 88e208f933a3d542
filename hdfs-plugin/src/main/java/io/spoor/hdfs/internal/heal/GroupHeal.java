package io.spoor.hdfs.internal.heal;

import io.spoor.hdfs.internal.bridge.Mender.Outcome;
import io.spoor.hdfs.internal.bridge.Mender.State;
import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.hdfs.internal.walk.Walk;
import java.io.IOException;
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
      BlockGroupWalker walker = new BlockGroupWalker(cluster, Walk.USUAL);
      Quarantine quarantine = new Quarantine(cluster, new Path(Quarantine.USUAL));
      Healer healer = Healer.of(quarantine, walker, pool, Lock.NONE, false, false);
      Treatment treatment = healer.heal(healer.checker().apply(group));
      String advice =
          treatment.check().disagreements().stream().map(Finding::detail).findFirst().orElse("");
      for (Treatment.Heal heal : treatment.heals()) {
        String verb = heal.outcome() == Treatment.Outcome.HEALED ? "healed" : "left";
        LOG.warn("Spoor has {} {} of {}: {}", verb, heal.block(), heal.file(), heal.detail());
        advice = heal.detail();
      }
      RecordKeeper keeper = new RecordKeeper(cluster, true, LOG::warn);
      keeper.note(treatment, false);
      boolean recorded = keeper.finish(Optional.empty());
      return treatment.isSound()
          ? new Outcome(recorded ? State.SETTLED : State.LEFT, "")
          : new Outcome(State.LEFT, advice);
    }
  }
}
