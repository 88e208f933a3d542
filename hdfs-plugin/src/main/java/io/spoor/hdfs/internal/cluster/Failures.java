package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.internal.files.PartialFiles;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.server.namenode.SafeModeException;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.ipc.StandbyException;

/** Puts exceptions into words. */
public final class Failures {
  private Failures() {}

  /** Returns what went wrong and, where that is known, the way out. It holds no stack trace. */
  public static String describe(Throwable e) {
    Throwable cause = e.getCause();
    if (cause != null && isWrapper(e, cause)) {
      return describe(cause);
    }
    if (is(e, SafeModeException.class)) {
      return "the NameNode is in safe mode, and takes no changes: wait until 'hdfs dfsadmin -safemode get' says OFF";
    }
    // A remote exception carries the server's stack trace in its message.
    String line =
        Objects.requireNonNullElse(e.getMessage(), e.toString())
            .replaceAll("(?s)(\n\tat |;? For more details see:).*", "")
            .replaceAll(
                "/" + Pattern.quote(PartialFiles.PREFIX) + "[-0-9a-f]{36}(\\.balanced)?", "/")
            .strip();
    return line + advice(e);
  }

  private static boolean isWrapper(Throwable e, Throwable cause) {
    return e instanceof UncheckedIOException
        || e instanceof CompletionException
        || e instanceof ExecutionException
        || cause.toString().equals(e.getMessage());
  }

  /** With failover set up, a NameNode wraps what is worth a retry, and names it in the message. */
  public static boolean is(Throwable e, Class<?> type) {
    return type.isInstance(e)
        || (e instanceof RemoteException remote
            && (type.getName().equals(remote.getClassName())
                || String.valueOf(remote.getMessage()).startsWith(type.getName())));
  }

  private static String advice(Throwable e) {
    if (e instanceof NoSuchFileException) {
      return ": no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return ": permission denied";
    }
    if (e instanceof UnknownHostException) {
      return ": no such host or name service; check -fs and HADOOP_CONF_DIR";
    }
    if (e instanceof ConnectException) {
      return "; check the address, and that the daemon runs";
    }
    if (is(e, StandbyException.class)) {
      return "; name the name service or its active NameNode with -fs";
    }
    return e instanceof OutOfMemoryError
        ? ": out of memory; give -Xmx in HADOOP_CLIENT_OPTS, or SPOOR_OPTS for bin/spoor"
        : "";
  }
}
