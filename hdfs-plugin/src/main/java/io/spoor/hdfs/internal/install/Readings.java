package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.install.Changes.Setting;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.hadoop.conf.Configuration;

/** What Hadoop has read from the site files. */
final class Readings {
  private Readings() {}

  /** Returns a value with its variables, or empty if there is none. */
  static String raw(Configuration conf, String key) {
    return Objects.requireNonNullElse(conf.getRaw(key), "").strip();
  }

  /** Returns the site file or the file of defaults that gave a value, or empty. */
  static String source(Configuration conf, String key) {
    String[] sources = conf.getPropertySources(key);
    return sources == null || sources.length == 0 ? "" : sources[sources.length - 1];
  }

  static boolean isDefault(Configuration conf, String key) {
    return source(conf, key).matches("|.*-default\\.xml");
  }

  static Set<String> keys(Configuration conf) {
    Set<String> keys = new TreeSet<>();
    conf.forEach(entry -> keys.add(entry.getKey()));
    keys.remove(Keys.OLD_STREAMS);
    return keys;
  }

  static List<Setting> differences(Configuration before, Configuration after) {
    Set<String> keys = keys(before);
    keys.addAll(keys(after));
    return keys.stream()
        .map(key -> new Setting(key, raw(before, key), raw(after, key)))
        .filter(setting -> !setting.before().equals(setting.after()))
        .toList();
  }
}
