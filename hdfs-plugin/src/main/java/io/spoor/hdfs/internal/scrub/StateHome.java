package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.AccessControlException;

/** Where a scrub with a time limit keeps its position: in HDFS, so that any host can go on. */
public final class StateHome {
  private static final Path SUPERUSERS = new Path("/system/spoor-scrub-state");

  private StateHome() {}

  /**
   * Returns the file of a state, under a name that only the same scrub has.
   *
   * @param local where release 0.3 kept such states. One that is there is moved.
   */
  public static Place of(ClusterClient cluster, ScrubOptions options, Place local)
      throws IOException {
    DistributedFileSystem fs = cluster.fs();
    Place directory =
        new Place(
            fs, cluster.isSuperuser() ? SUPERUSERS : new Path(fs.getHomeDirectory(), ".spoor"));
    String name =
        "scrub-"
            + UUID.nameUUIDFromBytes(
                ScrubState.job(fs.getUri(), options).toString().getBytes(StandardCharsets.UTF_8))
            + ".json";
    try {
      if (!directory.isDirectory()) {
        fs.mkdirs(directory.path());
      }
    } catch (AccessControlException e) {
      throw new IOException(
          "cannot keep the position in "
              + directory
              + ": have that home directory created, or give --state",
          e);
    }
    Place state = directory.child(name);
    Place old = local.child(name);
    if (old.isRegularFile()) {
      if (state.status().isEmpty()) {
        try (InputStream in = old.open();
            AtomicFileWriter out = new AtomicFileWriter(state, Modes.OWNER)) {
          in.transferTo(out);
          out.commit(false);
        }
      }
      old.fs().delete(old.path(), false);
    }
    return state;
  }
}
