package io.spoor.hdfs.internal.heal;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.damage.GroupCheck;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Sound copies that lie beside another block of their group, so that the NameNode does not list
 * them. HDFS makes them when its copies, its rebuilds and the balancer pick one target at once.
 */
public final class UnlistedCopies {
  private UnlistedCopies() {}

  /** Has the healer remove them, if there is one, and returns a line about each. */
  public static List<String> treat(GroupCheck check, Optional<Healer> healer) throws IOException {
    LocatedGroup group = check.group();
    List<Copy> found =
        check.verdict().agreeing().stream()
            .map(group::copyOf)
            .filter(copy -> !copy.listed())
            .toList();
    List<Copy> removed =
        found.isEmpty() || healer.isEmpty() ? List.of() : healer.get().removeUnlisted(group);
    return found.stream().map(copy -> describe(group, copy, removed)).toList();
  }

  private static String describe(LocatedGroup group, Copy copy, List<Copy> removed) {
    boolean gone = removed.stream().anyMatch(copy::isSame);
    return "%s: a second copy of %s lies on %s beside another block of its group, where the NameNode does not list it. %s"
        .formatted(
            group.file(),
            group.block(copy.index()).getBlockName(),
            copy.node().getXferAddr(),
            gone
                ? "It has been removed."
                : "'spoor scrub --heal' removes it once the group is whole and sound.");
  }
}
