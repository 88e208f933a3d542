package io.spoor.cluster.embedded;

import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Readings of what a rebuild costs. Subtract two to get the cost of what lay between.
 *
 * @param networkBytes what the DataNodes say they sent for it: Spoor's frames, and the blocks and
 *     checksums that stock's reader fetched. No other traffic on the machine counts.
 * @param loopbackBytes the kernel's count for the loopback interface, or 0 off Linux
 * @param writtenBytes what the tasks wrote to their targets
 * @param diskBytes block bytes that the DataNodes read
 */
public record Meter(
    long networkBytes, long loopbackBytes, long writtenBytes, long diskBytes, long cpuNanos) {
  private static final Path DEVICES = Path.of("/proc/net/dev");

  public static Meter read(EmbeddedCluster cluster) throws IOException {
    long cpu =
        ((com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
            .getProcessCpuTime();
    Map<Metric, Long> spoor = cluster.metrics();
    long read = cluster.stockCounter("bytesRead");
    // What a DataNode has read, but not as Spoor's helper, it has sent whole.
    long sent =
        read
            - spoor.getOrDefault(Metric.HELPER_DISK_BYTES, 0L)
            + spoor.getOrDefault(Metric.NETWORK_BYTES, 0L);
    return new Meter(
        sent, loopback(), cluster.stockCounter("ecReconstructionBytesWritten"), read, cpu);
  }

  /** Returns the kernel's count of bytes on the loopback interface. */
  public static long loopback() throws IOException {
    Matcher counter =
        Pattern.compile("(?m)^\\s*lo:\\s*([0-9]+)")
            .matcher(Files.isReadable(DEVICES) ? Files.readString(DEVICES) : "");
    return counter.find() ? Long.parseLong(counter.group(1)) : 0;
  }

  public Meter since(Meter before) {
    return new Meter(
        networkBytes - before.networkBytes,
        loopbackBytes - before.loopbackBytes,
        writtenBytes - before.writtenBytes,
        diskBytes - before.diskBytes,
        cpuNanos - before.cpuNanos);
  }

  /**
   * Returns all that crossed a socket, with TCP's headers, the heartbeats and any other program's
   * traffic, less the rebuilt bytes: those go from a rebuilder to itself, which on a real cluster
   * is no network traffic. Off Linux it is the DataNodes' own count.
   */
  public long wireBytes() {
    return loopbackBytes == 0 ? networkBytes : loopbackBytes - writtenBytes;
  }
}
