package io.spoor.cluster.support;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the threads of this JVM are running. A cluster has a thousand, so dumping all is slow. */
final class Stacks {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** Most threads are these, which answer RPC and HTTP. */
  private static final Pattern SERVERS = Pattern.compile("(IPC |qtp|nioEventLoop|Socket Reader).*");

  private Stacks() {}

  /** Returns the classes on the stacks of all but those of Hadoop's servers. */
  static Stream<String> classes() {
    long[] ids =
        describe(THREADS.getAllThreadIds(), 0)
            .filter(thread -> !SERVERS.matcher(thread.getThreadName()).matches())
            .mapToLong(ThreadInfo::getThreadId)
            .toArray();
    return describe(ids, Integer.MAX_VALUE)
        .flatMap(thread -> Arrays.stream(thread.getStackTrace()))
        .map(StackTraceElement::getClassName);
  }

  private static Stream<ThreadInfo> describe(long[] ids, int frames) {
    return Arrays.stream(THREADS.getThreadInfo(ids, frames)).filter(Objects::nonNull);
  }
}
