package io.spoor.cluster.hadoop;

import org.apache.hadoop.hdfs.TestReconstructStripedFile;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("hadoop")
class HadoopReconstructionIT extends TestReconstructStripedFile {
  private static final String HOOKS =
      "It waits for fault hooks inside stock's block reader. FaultsIT stalls Spoor's helpers.";

  @RegisterExtension static final WithPlugin PLUGIN = new WithPlugin(true);

  @Test
  @Override
  @Disabled(HOOKS)
  public void testTimeoutReadBlockInReconstruction() throws Exception {
    super.testTimeoutReadBlockInReconstruction();
  }

  @Test
  @Override
  @Disabled(HOOKS)
  public void testAbnormallyCloseDoesNotWriteBufferAgain() throws Exception {
    super.testAbnormallyCloseDoesNotWriteBufferAgain();
  }
}
