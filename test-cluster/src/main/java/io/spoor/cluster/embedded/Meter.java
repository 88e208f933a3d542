package io.spoor.cluster.embedded;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Readings of what a rebuild costs. Subtract two to get the cost of what lay between.
 *
 * @param loopbackBytes the kernel's count for the loopback interface, or 0 off Linux
 * @param taskBytes what the DataNodes say their reconstruction tasks took in
 * @param writtenBytes what those tasks wrote to their targets
 * @param diskBytes block bytes that the DataNodes read
 */
public record Meter(
    long loopbackBytes, long taskBytes, long writtenBytes, long diskBytes, long cpuNanos) {
  private static final Path DEVICES = Path.of("/proc/net/dev");

  /** Reads the counters now. */
  public static Meter read(EmbeddedCluster cluster) throws IOException {
    long cpu =
        ((com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
            .getProcessCpuTime();
    return new Meter(
        loopback(),
        cluster.stockCounter("ecReconstructionBytesRead"),
        cluster.stockCounter("ecReconstructionBytesWritten"),
        cluster.stockCounter("bytesRead"),
        cpu);
  }

  /** Tells whether the kernel's counter can be read. */
  public static boolean hasLoopback() {
    return Files.isReadable(DEVICES);
  }

  /** Returns the kernel's count of bytes on the loopback interface. */
  public static long loopback() throws IOException {
    Matcher counter =
        Pattern.compile("(?m)^\\s*lo:\\s*([0-9]+)")
            .matcher(hasLoopback() ? Files.readString(DEVICES) : "");
    return counter.find() ? Long.parseLong(counter.group(1)) : 0;
  }

  /** Returns the growth since an earlier reading. */
  public Meter since(Meter before) {
    return new Meter(
        loopbackBytes - before.loopbackBytes,
        taskBytes - before.taskBytes,
        writtenBytes - before.writtenBytes,
        diskBytes - before.diskBytes,
        cpuNanos - before.cpuNanos);
  }

  /**
   * Returns all that crossed a socket, with TCP's headers and the heartbeats, less the rebuilt
   * bytes: those go from a rebuilder to itself, which on a real cluster is no network traffic.
   */
  public long networkBytes() {
    return loopbackBytes == 0 ? taskBytes : loopbackBytes - writtenBytes;
  }
}
