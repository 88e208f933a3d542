package io.spoor.cluster;

import org.apache.hadoop.hdfs.TestReconstructStripedFile;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("hadoop")
@ExtendWith(WithPlugin.class)
class HadoopReconstructionIT extends TestReconstructStripedFile {
  @Test
  @Override
  @Disabled(
      "It waits for fault hooks inside stock's block reader. FaultsIT stalls Spoor's helpers.")
  public void testTimeoutReadBlockInReconstruction() throws Exception {
    super.testTimeoutReadBlockInReconstruction();
  }
}
