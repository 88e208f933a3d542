package io.spoor.cluster.commands;

import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.ClusterFixture;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class RestoreIT {
  @TempDir java.nio.file.Path directory;

  @Test
  void aPolicyWhoseStorageTheClusterLacks() throws Exception {
    try (ClusterFixture fixture = new ClusterFixture(InjectedOrder.configuration(), 6, 3)) {
      DistributedFileSystem fs = fixture.cluster.fs();
      fixture.write("/coded", "RS-3-2-64k", 500_000);
      DFSTestUtil.writeFile(fs, new Path("/plain"), new byte[500_000]);
      Noise.write(Files.newOutputStream(directory.resolve("reading")), 500_000);
      for (String name : List.of("/coded", "/plain")) {
        fs.setStoragePolicy(new Path(name), "ALL_SSD");
        System.out.println("RESULT " + fixture.cli().run("restore", directory + "/reading", name));
      }
    }
  }
}
