package io.spoor.hdfs.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The published names follow from those of the constants, so a rename must not pass unseen. */
class MetricTest {
  @Test
  void theNamesStay() {
    String names =
        """
            TasksDirect TasksRelayed TasksVerified TasksUnverified TasksWithoutSpare StockDisabled
            StockOtherCodec StockNoGain StockNoHelpers StockMidTask StockError HelperFailures
            VerificationFailures WrongHelpers InconsistentStripes NetworkBytes StockBytes
            StreamsServed StreamsRefused HelperDiskBytes OpenStreams OpenTasks BufferBytes
            MillisDisks MillisLinks MillisUplinks MillisSlowNode MillisNameNode MillisRebuilder
            HelperDiskMillis DrainedBlocks DrainedBytes DrainFailures HealedBlocks Orders
            OrdersShortOfSources OrdersWithHoldersUnfound OpenFindings UncheckedGroups
            """;
    assertThat(new Metrics().snapshot().keySet()).contains(names.strip().split("\\s+"));
  }
}
