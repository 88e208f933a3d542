package io.spoor.hdfs.internal.scrub;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.text.Dates;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The file by which a scrub goes on where it was. docs/formats.md gives the format.
 *
 * @param job the name service, the paths and the options that the run was started with
 * @param passed the bytes of files up to the position, for the estimate of time left
 */
record ScrubState(
    int version,
    List<String> job,
    long sinceMillis,
    Position position,
    long passed,
    ScrubReport report) {
  static final int VERSION = 1;

  /**
   * The last thing that is done. Files come in the order of a walk, and those in snapshots last.
   *
   * @param group the number of a group in the file, or the largest int for all of the path
   */
  record Position(boolean inSnapshot, String path, int group) {
    static final Position START = new Position(false, "/", -1);

    static final Comparator<Position> ORDER =
        Comparator.comparing(Position::inSnapshot)
            .thenComparing(Position::path, NamespaceWalker.ORDER)
            .thenComparingInt(Position::group);
  }

  /** Tells whether a position is still to do. */
  boolean leaves(Position at) {
    return position.equals(Position.START) || Position.ORDER.compare(at, position) > 0;
  }

  /** Returns what a run must have in common with the one that it goes on from. */
  static List<String> job(URI nameService, ScrubOptions options) {
    List<String> job = new ArrayList<>(List.of(nameService.toString()));
    options.paths().forEach(path -> job.add(path.toString()));
    options.walk().globs().forEach(glob -> job.add("exclude=" + glob));
    job.add("since=" + options.since());
    job.add("heal=" + (options.quarantine().isPresent() && !options.dryRun()));
    return job;
  }

  static ScrubState load(Place file, ScrubState fresh) throws IOException {
    if (file.status().filter(status -> status.isDirectory() || status.getLen() > 0).isEmpty()) {
      return fresh;
    }
    ScrubState state;
    try (Reader in = new InputStreamReader(file.open(), StandardCharsets.UTF_8)) {
      JsonElement json = JsonParser.parseReader(in);
      state = new Gson().fromJson(json, ScrubState.class);
      JsonElement full = new GsonBuilder().serializeNulls().create().toJsonTree(state);
      state = isComplete(full, json) ? state : null;
    } catch (JsonParseException e) {
      throw new IOException(file + " is not the state of a scrub: give --state another name", e);
    }
    if (state == null || state.version != VERSION || !state.isPlausible()) {
      throw new IOException(
          file + " is not the state of a scrub by this release: give --state another name");
    }
    if (!fresh.job.equals(state.job)) {
      throw new IOException(
          file
              + " is the state of another scrub, "
              + state.job
              + ": repeat that command, or remove the file");
    }
    return state;
  }

  /**
   * Gson reads what a file lacks as null or 0, whatever the types say. So all that it would write
   * must have been given.
   */
  private static boolean isComplete(JsonElement full, @Nullable JsonElement given) {
    if (full instanceof JsonObject object && given instanceof JsonObject own) {
      return object.keySet().stream().allMatch(key -> isComplete(object.get(key), own.get(key)));
    }
    if (full instanceof JsonArray array && given instanceof JsonArray own) {
      return IntStream.range(0, array.size()).allMatch(i -> isComplete(array.get(i), own.get(i)));
    }
    return full.isJsonPrimitive() && given instanceof JsonPrimitive;
  }

  private boolean isPlausible() {
    return position.path.startsWith("/")
        && (position.equals(Position.START) || (position.group >= 0 && !report.isBlank()));
  }

  void save(Place file) throws IOException {
    try (AtomicFileWriter out = new AtomicFileWriter(file, Modes.OWNER)) {
      out.write((new Gson().toJson(this) + "\n").getBytes(StandardCharsets.UTF_8));
      out.commit(true);
    }
  }

  /** Returns the saved state if there is one, and else that of a new pass. */
  static ScrubState atStart(ClusterClient cluster, ScrubOptions options) throws IOException {
    ZonedDateTime now = cluster.ticker().now().atZone(ZoneId.systemDefault());
    long since =
        options.since().isEmpty()
            ? Long.MIN_VALUE
            : Dates.parse("--since", options.since(), now).toEpochMilli();
    ScrubState fresh =
        new ScrubState(
            VERSION,
            job(cluster.fs().getUri(), options),
            since,
            Position.START,
            0,
            ScrubReport.empty());
    return options.state().isEmpty() ? fresh : load(options.state().get(), fresh);
  }
}
