package io.spoor.cluster.hadoop;

import org.apache.hadoop.hdfs.TestFileChecksum;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A checksum decodes missing blocks by stock's reader and Spoor's coder, beside the plugin. */
@Tag("hadoop")
class HadoopChecksumIT extends TestFileChecksum {
  @RegisterExtension static final WithPlugin PLUGIN = new WithPlugin(false);

  /** The others lose no block, or vary only the range, and each starts two clusters. */
  @RegisterExtension
  static final ExecutionCondition WITH_A_LOSS =
      context ->
          context
                  .getTestMethod()
                  .map(
                      method ->
                          method.getName().matches(".*(MissedDataBlocks[12]|ReconstructFail)"))
                  .orElse(true)
              ? ConditionEvaluationResult.enabled("it decodes a block")
              : ConditionEvaluationResult.disabled("left out for time");
}
