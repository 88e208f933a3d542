package io.spoor.hdfs.internal.aftercare;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a DataNode keeps of its findings, and its stored form. */
class SuspectsTest {
  private static final List<Suspect.Kind> ALL = List.of(Suspect.Kind.values());
  private static final ExtendedBlock GROUP =
      new ExtendedBlock("BP-1-127.0.0.1-2", Long.MIN_VALUE + 16);

  private final Metrics metrics = new Metrics();
  @TempDir private Path volume;

  @Test
  void versionOneIsPinned() throws IOException {
    Suspects suspects = new Suspects(List.of(volume), metrics);
    suspects.add(GROUP, Suspect.Kind.WRONG);
    suspects.add(GROUP, Suspect.Kind.AT_RISK);
    suspects.add(GROUP, Suspect.Kind.UNCHECKED);
    suspects.advise(suspects.of(ALL).get(0), "caf\u00e9");
    String name = "spoor-suspects-1/BP-1-127.0.0.1-2.blk_-9223372036854775792.";
    assertThat(volume.resolve(name + "WRONG"))
        .hasBinaryContent(new byte[] {'c', 'a', 'f', (byte) 0xC3, (byte) 0xA9});
    assertThat(volume.resolve(name + "AT_RISK")).isEmptyFile();
    assertThat(volume.resolve(name + "UNCHECKED")).isEmptyFile();

    Files.writeString(volume.resolve("spoor-suspects-1/.swp"), "not ours");
    Metrics restarted = new Metrics();
    assertThat(new Suspects(List.of(volume.resolve("new"), volume), restarted).of(ALL))
        .isEqualTo(suspects.of(ALL))
        .hasSize(3);
    assertThat(restarted.get(Metric.OPEN_FINDINGS)).isEqualTo(2);
    assertThat(restarted.get(Metric.UNCHECKED_GROUPS)).isOne();
  }

  @Test
  void aBrokenVolumeGivesWayAndWhatIsForgottenStaysSo() throws IOException {
    List<Path> volumes = List.of(Files.createFile(volume.resolve("broken")), volume);
    new Suspects(volumes, new Metrics()).add(GROUP, Suspect.Kind.WRONG);
    Suspects suspects = new Suspects(volumes, metrics);
    suspects.add(GROUP, Suspect.Kind.WRONG);
    Suspect found = suspects.of(ALL).get(0);
    assertThat(metrics.get(Metric.OPEN_FINDINGS)).isOne();

    suspects.forget(found.pool(), found.group());
    suspects.advise(found, "too late");
    assertThat(metrics.get(Metric.OPEN_FINDINGS)).isZero();
    assertThat(new Suspects(volumes, metrics).of(ALL)).isEmpty();
  }
}
