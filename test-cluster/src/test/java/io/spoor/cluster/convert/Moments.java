package io.spoor.cluster.convert;

import java.io.IOException;
import java.net.InetAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.namenode.AuditLogger;
import org.apache.hadoop.util.functional.ConsumerRaisingIOE;

/**
 * Lets a test act between two calls of convert. The NameNode answers the first once the deed is
 * done.
 */
public final class Moments implements AuditLogger {
  private static final AtomicReference<Trap> TRAP = new AtomicReference<>();
  private static volatile Consumer<String> listener;

  private record Trap(
      Pattern call,
      AtomicInteger toSkip,
      AtomicInteger left,
      ConsumerRaisingIOE<String> deed,
      CompletableFuture<Void> done) {}

  static void install(Configuration conf) {
    conf.set(DFSConfigKeys.DFS_NAMENODE_AUDIT_LOGGERS_KEY, Moments.class.getName());
    clear();
  }

  static void clear() {
    TRAP.set(null);
    listener = null;
  }

  /**
   * Acts on calls such as "create /path", after skipping some. The deed gets the path.
   *
   * @return ends with the last deed, or the first that fails
   */
  static CompletableFuture<Void> after(
      String call, int skipped, int times, ConsumerRaisingIOE<String> deed) {
    Trap trap =
        new Trap(
            Pattern.compile(call),
            new AtomicInteger(skipped),
            new AtomicInteger(times),
            deed,
            new CompletableFuture<>());
    TRAP.set(trap);
    return trap.done;
  }

  /** Has each call told to a listener. Several may be told at once. */
  static void onEach(Consumer<String> each) {
    listener = each;
  }

  @Override
  public void initialize(Configuration conf) {}

  @Override
  public void logAuditEvent(
      boolean succeeded,
      String user,
      InetAddress address,
      String command,
      String path,
      String other,
      FileStatus status) {
    Optional.ofNullable(listener).ifPresent(each -> each.accept(command + " " + path));
    Trap now = TRAP.get();
    // The trap is lifted meanwhile, so that the deed's own calls pass.
    if (now == null
        || !now.call.matcher(command + " " + path).matches()
        || now.toSkip.getAndDecrement() > 0
        || !TRAP.compareAndSet(now, null)) {
      return;
    }
    CompletableFuture.runAsync(
            () -> {
              try {
                now.deed.accept(path);
                if (now.left.decrementAndGet() == 0) {
                  now.done.complete(null);
                } else {
                  TRAP.set(now);
                }
              } catch (IOException | RuntimeException | AssertionError e) {
                now.done.completeExceptionally(e);
              }
            },
            deed -> new Thread(deed).start())
        .join();
  }
}
