package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.InjectedOrder;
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
  void aStoragePolicyThatNoDataNodeCanMeetIsNamed() throws Exception {
    try (ClusterFixture fixture = new ClusterFixture(InjectedOrder.configuration(), 6, 3)) {
      DistributedFileSystem fs = fixture.cluster.fs();
      Path file = new Path("/fast/file");
      fixture.write(file.toString(), "RS-3-2-64k", 500_000);
      fs.setStoragePolicy(file.getParent(), "ALL_SSD");
      byte[] before = DFSTestUtil.readFileAsBytes(fs, file);
      java.nio.file.Path reading = Files.write(directory.resolve("reading"), new byte[500_000]);

      for (String line :
          List.of("restore %s /fast/file", "put --balanced --policy RS-3-2-64k %s /fast")) {
        assertThat(fixture.cli().expect(2, line.formatted(reading)).err())
            .contains("under its storage policy, ALL_SSD");
      }
      assertThat(fs.listStatus(file.getParent())).hasSize(1);
      assertThat(DFSTestUtil.readFileAsBytes(fs, file)).isEqualTo(before);

      fs.setStoragePolicy(file, "HOT");
      fixture.cli().expect(0, "restore " + reading + " " + file);
      assertThat(DFSTestUtil.readFileAsBytes(fs, file)).containsOnly(0);
    }
  }
}
