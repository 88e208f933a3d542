package io.spoor.hdfs.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.files.Place;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LockTest {
  @Test
  void aLocalLockRefusesASecondRunAndLeavesNoFile(@TempDir java.nio.file.Path directory)
      throws IOException {
    Place file =
        new Place(
            FileSystem.getLocal(new Configuration()), new Path(directory.resolve("state").toUri()));
    for (int run = 0; run < 2; run++) {
      try (Lock first = Lock.beside(file, "scrub", new FakeTicker())) {
        first.check();
        assertThatThrownBy(() -> Lock.beside(file, "scrub", new FakeTicker()))
            .hasMessageStartingWith("another scrub is running");
      }
      assertThat(directory).isEmptyDirectory();
    }
  }
}
