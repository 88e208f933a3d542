package io.spoor.hdfs.internal.cli.plan;

import io.spoor.hdfs.internal.cli.support.HelperBits;
import io.spoor.internal.planner.Bounds;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@code plan --json} prints. */
record PlanReport(
    String policy,
    List<Integer> lost,
    List<Integer> busy,
    String objective,
    String scheme,
    Number bitsPerByte,
    int stockBitsPerByte,
    Number busiestLinkBitsPerByte,
    Number crossRackBitsPerByte,
    int diskReads,
    int stockDiskReads,
    List<HelperBits> helpers,
    List<Weighed> candidates,
    Bounds bounds,
    @Nullable Cooperative cooperative) {
  record Weighed(String scheme, int bits, int helpers) {}

  record Cooperative(int totalBits, int intakeBits, boolean cheaper) {}
}
