package io.spoor.cluster.embedded;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;

/** The threads of this JVM. A cluster has a thousand, so dumping all their stacks is slow. */
public final class LiveThreads {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private LiveThreads() {}

  /** Returns their names. */
  public static Stream<String> names() {
    return Arrays.stream(THREADS.getThreadInfo(THREADS.getAllThreadIds(), 0))
        .filter(Objects::nonNull)
        .map(ThreadInfo::getThreadName);
  }
}
