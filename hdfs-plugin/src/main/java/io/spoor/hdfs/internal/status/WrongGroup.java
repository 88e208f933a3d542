package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.ipc.Suspect;
import java.util.List;

/**
 * A group in which a rebuild has found a wrong block that is still there.
 *
 * @param file empty if the NameNode's web port did not tell it
 * @param advice why its DataNode has not healed it, and what to do; empty if that has not tried
 */
public record WrongGroup(String block, String file, String advice) {
  static List<WrongGroup> of(SuspectList suspects) {
    return suspects.of(Suspect.Kind.WRONG).stream()
        .map(
            entry ->
                new WrongGroup(
                    entry.owner().block(), entry.owner().file(), entry.suspect().advice()))
        .toList();
  }

  /** Returns it in words. */
  public String describe() {
    return "a rebuild found a wrong block in %s of %s, and readers may get its bytes"
        .formatted(block, BlockOwner.describe(block, file));
  }

  /** Returns what happens next, or what to do. */
  public String next() {
    return advice.isEmpty()
        ? "unless the setting 'heal' is off, the DataNodes replace it once its group is whole; so does 'spoor scrub --heal' on the file"
        : "the DataNodes have not replaced it: " + advice;
  }
}
