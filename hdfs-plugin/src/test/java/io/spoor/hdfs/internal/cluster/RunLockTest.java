package io.spoor.hdfs.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyBoolean;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.config.FakeTicker;
import java.io.IOException;
import java.time.Duration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem.HdfsDataOutputStreamBuilder;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;

class RunLockTest {
  private final DistributedFileSystem fs = mock(DistributedFileSystem.class);
  private final FakeTicker ticker = new FakeTicker();

  /** The lock's file. An id of 0 means that there is none. */
  private volatile long id;

  private volatile long time;
  private boolean overwrites;

  @BeforeEach
  void standInForHdfs() throws IOException {
    DFSClient client = mock(DFSClient.class);
    when(fs.getClient()).thenReturn(client);
    when(client.getFileInfo("/system/spoor-drain.id"))
        .thenAnswer(
            call -> id == 0 ? null : new HdfsFileStatus.Builder().fileId(id).mtime(time).build());
    FSDataOutputStream out = mock(FSDataOutputStream.class);
    HdfsDataOutputStreamBuilder builder =
        mock(
            HdfsDataOutputStreamBuilder.class,
            call -> {
              if (call.getMethod().getName().equals("overwrite")) {
                overwrites = call.getArgument(0);
              }
              if (!call.getMethod().getName().equals("build")) {
                return call.getMock();
              }
              if (id != 0 && !overwrites) {
                throw new FileAlreadyExistsException();
              }
              id += 100;
              return out;
            });
    when(fs.createFile(any())).thenReturn(builder);
    when(fs.delete(any(), anyBoolean()))
        .thenAnswer(
            call -> {
              id = 0;
              return true;
            });
  }

  @Test
  void aFreeLockIsTakenAtOnceRenewedAndRemoved() throws IOException {
    try (RunLock lock = new RunLock(fs, "drain", ticker)) {
      assertThat(ticker.elapsed()).isZero();
      ticker.advance(Duration.ofSeconds(5));
      lock.beat();
      lock.check();
      verify(fs, Mockito.atLeastOnce()).setTimes(any(), eq(ticker.now().toEpochMilli()), eq(-1L));
    }
    assertThat(id).isZero();
  }

  @Test
  void aLockThatIsBeingRenewedIsRefused() {
    id = 1;
    ticker.meanwhile = () -> time += ticker.elapsed().toSeconds() == 3 ? 1 : 0;
    assertThatThrownBy(() -> new RunLock(fs, "drain", ticker))
        .hasMessageContaining("another drain is running");
    assertThat(id).isOne();
  }

  @Test
  void theLockOfAKilledRunIsTakenAfterEightSeconds() throws IOException {
    id = 1;
    try (RunLock lock = new RunLock(fs, "drain", ticker)) {
      lock.check();
      assertThat(ticker.elapsed()).hasSeconds(8);
      assertThat(id).isEqualTo(101);
    }
  }

  @Test
  void aRunThatHasLostItsLockStopsAndLeavesTheNewOneAlone() throws IOException {
    try (RunLock lock = new RunLock(fs, "drain", ticker)) {
      id = 7;
      lock.beat();
      assertThatThrownBy(lock::check).hasMessageContaining("another drain is running");
    }
    assertThat(id).isEqualTo(7);
  }
}
