package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.install.Changes.Setting;
import io.spoor.hdfs.internal.install.Receipt.Edit;
import io.spoor.hdfs.internal.install.SiteText.Property;
import io.spoor.hdfs.internal.status.NameNodeLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/** Works out the site file that has Spoor's settings. It writes nothing. */
final class Additions {
  /** The policy holds back what larger blocks would make too many. */
  private static final long USUAL_BLOCK = 128L << 20;

  final List<Setting> settings = new ArrayList<>();
  final List<String> conflicts = new ArrayList<>();
  SiteText text;
  Receipt receipt;
  private final SiteFile site;
  private final Configuration conf;

  Additions(SiteFile site, Receipt earlier) throws IOException {
    this.site = site;
    conf = site.conf;
    text = site.text;
    receipt = earlier;
    addPlugin();
    NameNodeLimits limits =
        NameNodeLimits.fitting(
            number(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY).orElse(0), USUAL_BLOCK);
    raise(Keys.STREAMS, limits.maxStreams());
    raise(Keys.HARD, Math.max(limits.hardLimit(), number(Keys.STREAMS).orElse(0)));
    raise(Keys.MULTIPLIER, limits.multiplier());
    wrapPolicy();
    if (conflicts.isEmpty()) {
      verify();
    }
  }

  private void addPlugin() {
    if (conf.getTrimmedStringCollection(Keys.PLUGINS).contains(Keys.PLUGIN)) {
      return;
    }
    // A DataNode takes an empty entry for a class that it lacks, unless that entry is the last.
    String others = Readings.raw(conf, Keys.PLUGINS);
    String comma = others.isEmpty() || others.endsWith(",") ? "" : ",";
    UnaryOperator<String> edit =
        others.contains("${")
            ? list -> Keys.PLUGIN + "," + list
            : list -> list.replaceFirst("\\s*\\z", comma + Keys.PLUGIN + "$0");
    set(Keys.PLUGINS, edit.apply(others), edit);
  }

  private OptionalInt number(String key) {
    try {
      return OptionalInt.of(conf.getInt(key, 0));
    } catch (NumberFormatException e) {
      return OptionalInt.empty();
    }
  }

  private void raise(String key, int least) {
    if (number(key).orElse(0) >= least) {
      return;
    }
    String raw = Readings.raw(conf, key);
    if (raw.contains("${")) {
      // A daemon's own options may give it a higher value.
      conflicts.add(
          "%s comes from the variable %s: make that %d or more".formatted(key, raw, least));
    } else if (!number(key).isPresent()) {
      conflicts.add("%s is '%s', which Hadoop cannot read as a number".formatted(key, raw));
    }
    set(key, String.valueOf(least));
  }

  private void wrapPolicy() {
    String named = conf.getTrimmed(Keys.PLACEMENT, "");
    if (named.equals(Keys.POLICY)) {
      return;
    }
    String wrapped = Readings.raw(conf, Keys.WRAPPED);
    String raw = Readings.raw(conf, Keys.PLACEMENT);
    String usual = DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_DEFAULT.getName();
    if (!Readings.isDefault(conf, Keys.PLACEMENT)
        && !raw.isEmpty()
        && !raw.equals(wrapped.isEmpty() ? usual : wrapped)) {
      wrapped = raw;
      set(Keys.WRAPPED, raw);
    }
    set(Keys.PLACEMENT, Keys.POLICY);
    receipt = receipt.wrapping(wrapped);
  }

  private void set(String key, String value) {
    set(key, value, SiteText.becomes(value));
  }

  private void set(String key, String value, UnaryOperator<String> edit) {
    settings.add(new Setting(key, Readings.raw(conf, key), value));
    Optional<Property> own = text.find(key);
    boolean usual = Readings.isDefault(conf, key);
    String source = Readings.source(conf, key);
    if (conf.getFinalParameters().contains(key)) {
      conflicts.add(
          "%s is final%s: set it to %s there, or drop the final"
              .formatted(key, usual ? "" : " in " + source, value));
    } else if (!usual
        && !(source.equals(SiteFile.NAME) && own.filter(Property::counts).isPresent())) {
      comesFrom(source, key, value);
    } else if (own.isPresent()) {
      String now = own.get().edited(edit);
      receipt = receipt.plus(new Edit(key, own.get().value(), now));
      text = text.with(own.get(), now);
    } else {
      text.closedRoot().ifPresent(this::open);
      String now = SiteText.element(edit.apply(""));
      receipt = receipt.plus(new Edit(key, "", now));
      text = text.plus(key, now);
    }
  }

  private void open(String root) {
    String pair = text.opened(root);
    receipt = receipt.plus(new Edit("", root, pair));
    text = text.withRoot(root, pair);
  }

  private void comesFrom(String source, String key, String value) {
    String file = source.equals(SiteFile.NAME) ? "a file that " + source + " includes" : source;
    conflicts.add("%s comes from %s: set it to %s there".formatted(key, file, value));
  }

  /** Has Hadoop read the new text, which must differ in these settings and no other. */
  private void verify() throws IOException {
    Configuration after = site.read(text);
    for (Setting wanted : settings) {
      String value = Readings.raw(after, wanted.key());
      if (!value.replaceAll("\\s", "").equals(wanted.after().replaceAll("\\s", ""))) {
        comesFrom(Readings.source(after, wanted.key()), wanted.key(), wanted.after());
      }
    }
    for (Setting changed : Readings.differences(conf, after)) {
      if (settings.stream().noneMatch(wanted -> wanted.key().equals(changed.key()))) {
        conflicts.add("an edit of %s would also change %s".formatted(site.path, changed.key()));
      }
    }
  }
}
