package io.spoor.hdfs.internal.config;

import io.spoor.hdfs.internal.text.Values;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Objective;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;

/** The {@code dfs.datanode.spoor.*} keys. A bad value is reported, and its default is used. */
public final class Settings {
  /** What every key begins with. */
  public static final String PREFIX = "dfs.datanode.spoor.";

  private static final Key<Boolean> ENABLED = flag("enabled", true, true);
  private static final Key<Objective> OBJECTIVE =
      new Key<>("objective", "auto", "auto, traffic, time or disk", true, Objective::parse);
  private static final Key<Boolean> JOBS_FIRST =
      new Key<>("priority", "jobs", "jobs or recovery", true, Settings::isJobs);
  private static final Key<Integer> MAX_HELPERS = number("max.helpers", 15, 1, 15, true);
  private static final Key<Boolean> VERIFY = flag("verify", true, true);
  private static final Key<Boolean> HEAL = flag("heal", true, true);
  private static final Key<Boolean> REPORT = flag("report.wrong.helpers", false, true);
  private static final Key<Integer> PORT = number("port", 0, 0, 65_535, false);
  private static final Key<Integer> MAX_STREAMS = number("max.streams", 256, 1, 65_536, false);
  private static final Key<Duration> TIMEOUT =
      new Key<>("timeout", "10s", "a time from 100ms to 1h, such as 30s", false, Settings::time);
  private static final Key<Long> MEMORY =
      new Key<>("helper.memory", "256m", "a size from 1m, such as 512m", false, Settings::size);
  private static final List<Key<?>> KEYS =
      List.of(
          ENABLED,
          OBJECTIVE,
          JOBS_FIRST,
          MAX_HELPERS,
          VERIFY,
          HEAL,
          REPORT,
          PORT,
          MAX_STREAMS,
          TIMEOUT,
          MEMORY);

  private final Map<String, String> values;
  private final List<String> complaints;
  private final Map<String, Object> parsed = new ConcurrentHashMap<>();

  /** A key is live if it can change while the DataNode runs. The parser throws on a bad value. */
  private record Key<T>(
      String name, String fallback, String valid, boolean live, Function<String, T> parser) {}

  private Settings(Map<String, String> values, List<String> complaints) {
    this.values = Map.copyOf(values);
    this.complaints = List.copyOf(complaints);
  }

  /** Reads the settings. It never throws on what an operator wrote. */
  public static Settings read(Configuration conf) {
    Map<String, String> values = new HashMap<>();
    List<String> complaints = new ArrayList<>();
    for (String key :
        new TreeSet<>(conf.getValByRegex("(?i)^\\s*dfs\\.datanode\\.spoor\\.").keySet())) {
      String value = Values.normal(conf.get(key, ""));
      if (!value.isEmpty()) {
        problem(key, value, KEYS)
            .ifPresentOrElse(
                problem -> complaints.add(problem + "; ignoring it"), () -> values.put(key, value));
      }
    }
    return new Settings(values, complaints);
  }

  /** Returns these settings with changes, or throws {@link IllegalArgumentException}. */
  public Settings with(Map<String, String> changes) {
    Map<String, String> changed = new HashMap<>(values);
    changes.forEach(
        (key, value) -> {
          Optional<String> problem =
              problem(key, Values.normal(value), KEYS.stream().filter(Key::live).toList());
          if (problem.isPresent()) {
            throw new IllegalArgumentException(problem.get());
          }
          changed.put(key, Values.normal(value));
        });
    return new Settings(changed, complaints);
  }

  private static Optional<String> problem(String name, String value, List<Key<?>> allowed) {
    for (Key<?> key : allowed) {
      if (name.equals(PREFIX + key.name)) {
        try {
          Values.read(name, value, key.valid + " (default " + key.fallback + ")", key.parser);
          return Optional.empty();
        } catch (IllegalArgumentException e) {
          return Optional.ofNullable(e.getMessage());
        }
      }
    }
    String names = allowed.stream().map(Key::name).collect(Collectors.joining(", "));
    return Optional.of(
        "%s is not a key that can be set here; %s is followed by one of: %s"
            .formatted(name, PREFIX, names));
  }

  private static Key<Boolean> flag(String name, boolean fallback, boolean live) {
    return new Key<>(name, String.valueOf(fallback), "true or false", live, Values::flag);
  }

  private static Key<Integer> number(String name, int fallback, int least, int most, boolean live) {
    return new Key<>(
        name,
        String.valueOf(fallback),
        "a whole number from " + least + " to " + most,
        live,
        text -> (int) Values.within(Long.parseLong(text), least, most));
  }

  private static boolean isJobs(String side) {
    if (!side.equalsIgnoreCase("jobs") && !side.equalsIgnoreCase("recovery")) {
      throw new IllegalArgumentException();
    }
    return side.equalsIgnoreCase("jobs");
  }

  private static Duration time(String text) {
    return Duration.ofMillis(
        Values.within(Values.time(text).toMillis(), 100, TimeUnit.HOURS.toMillis(1)));
  }

  private static long size(String text) {
    return Values.within(Values.size(text), 1 << 20, 1L << 40);
  }

  @SuppressWarnings("unchecked") // Each name is parsed by its own key.
  private <T> T get(Key<T> key) {
    return (T)
        parsed.computeIfAbsent(
            key.name, name -> key.parser.apply(values.getOrDefault(PREFIX + name, key.fallback)));
  }

  /** Tells whether this DataNode rebuilds with Spoor, and helps others to. */
  public boolean enabled() {
    return get(ENABLED);
  }

  /** Returns what a repair aims for. Hadoop's own validation setting forces verification on. */
  public Goal goal(boolean validating) {
    return new Goal(get(OBJECTIVE), get(MAX_HELPERS), get(VERIFY) || validating, true);
  }

  /** Tells whether a recovery gives way to the clients' work. */
  public boolean putsJobsFirst() {
    return get(JOBS_FIRST);
  }

  /** Tells whether this DataNode has the wrong blocks replaced that its rebuilds find. */
  public boolean heals() {
    return enabled() && get(HEAL);
  }

  /** Tells whether a helper found to be wrong is reported to the NameNode as corrupt. */
  public boolean reportsWrongHelpers() {
    return get(REPORT);
  }

  /** Returns the projection port, or 0 for any free one. */
  public int port() {
    return get(PORT);
  }

  /** Returns the most blocks that this DataNode streams at once. */
  public int maxStreams() {
    return get(MAX_STREAMS);
  }

  public Duration timeout() {
    return get(TIMEOUT);
  }

  /** Returns the most bytes of buffers for all streams together. */
  public long helperMemory() {
    return get(MEMORY);
  }

  /** Returns one line for each setting that was ignored. */
  public List<String> complaints() {
    return complaints;
  }

  /** Returns every key with the value in force. */
  public Map<String, String> all() {
    Map<String, String> all = new TreeMap<>();
    KEYS.forEach(
        key -> all.put(PREFIX + key.name, values.getOrDefault(PREFIX + key.name, key.fallback)));
    return all;
  }
}
