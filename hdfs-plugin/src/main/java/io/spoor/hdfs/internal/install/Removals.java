package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.install.Changes.Setting;
import io.spoor.hdfs.internal.install.Receipt.Edit;
import io.spoor.hdfs.internal.install.SiteText.Property;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;

/**
 * Works out the site file that needs no spoor.jar. It writes nothing.
 *
 * <p>First each value that is still as an install wrote it gets its old text back. Then Spoor's
 * classes are taken from whatever the operator has written or changed.
 */
final class Removals {
  private static final List<String> LIMITS = List.of(Keys.STREAMS, Keys.HARD, Keys.MULTIPLIER);
  private static final List<String> CLASSES = List.of(Keys.PLUGINS, Keys.PLACEMENT, Keys.WRAPPED);
  private static final Pattern NEEDS_JAR =
      Pattern.compile("(?<![\\w./])(io\\.spoor\\.hdfs\\.[\\w.]+|b?rs_spoor)(?![\\w/])");

  final List<Setting> settings;
  final List<Setting> kept = new ArrayList<>();
  final List<String> conflicts = new ArrayList<>();
  SiteText text;
  private final SiteFile site;

  Removals(SiteFile site, Receipt receipt) throws IOException {
    this.site = site;
    text = site.text;
    // If the operator has had Spoor wrap another policy, that one is to stay in force.
    boolean rewrapped =
        isPaced(site.conf) && !receipt.wrapped().equals(Readings.raw(site.conf, Keys.WRAPPED));
    for (Edit edit : receipt.edits()) {
      if (!rewrapped || !List.of(Keys.PLACEMENT, Keys.WRAPPED).contains(edit.key())) {
        undo(edit);
      }
    }
    dropPlugin(site.read(text));
    unwrapPolicy(site.read(text));
    for (Edit edit : receipt.edits()) {
      text = edit.key().isEmpty() ? text.withRoot(edit.now(), edit.was()) : text;
    }
    Configuration after = site.read(text);
    settings = Readings.differences(site.conf, after);
    for (Edit edit : receipt.edits()) {
      String value = Readings.raw(after, edit.key());
      if (LIMITS.contains(edit.key())
          && !Readings.isDefault(after, edit.key())
          && value.equals(Readings.raw(site.conf, edit.key()))) {
        kept.add(new Setting(edit.key(), value, value));
      }
    }
    verify(after);
  }

  private static boolean isPaced(Configuration conf) {
    return Keys.POLICY.equals(conf.getTrimmed(Keys.PLACEMENT));
  }

  private void undo(Edit edit) {
    text.all(edit.key()).stream()
        .filter(own -> edit.wrote(own.value()))
        .findFirst()
        .ifPresent(
            own -> text = edit.was().isEmpty() ? text.without(own) : text.with(own, edit.was()));
  }

  private Optional<Property> naming(String key, String name) {
    return text.find(key).filter(own -> own.content().contains(name));
  }

  private void dropPlugin(Configuration conf) {
    Optional<Property> own = naming(Keys.PLUGINS, Keys.PLUGIN);
    if (own.isEmpty() || !conf.getTrimmedStringCollection(Keys.PLUGINS).contains(Keys.PLUGIN)) {
      return;
    }
    String name = Pattern.quote(Keys.PLUGIN);
    String entry = "\\s*,\\s*" + name + "|" + name + "(\\s*,\\s*)?";
    text =
        own.get().content().replaceAll(entry, "").strip().isEmpty()
            ? text.without(own.get())
            : text.with(own.get(), own.get().edited(list -> list.replaceAll(entry, "")));
  }

  private void unwrapPolicy(Configuration conf) {
    Optional<Property> own = naming(Keys.PLACEMENT, Keys.POLICY);
    if (own.isEmpty() || !isPaced(conf)) {
      return;
    }
    String wrapped = Readings.raw(conf, Keys.WRAPPED);
    if (wrapped.isEmpty()) {
      text = text.without(own.get());
      return;
    }
    String name = conf.getTrimmed(Keys.WRAPPED, "");
    // Spoor's policy passes over a name that is wrong, but the NameNode would not start.
    if (!name.contains("${") && conf.getClassByNameOrNull(name) == null) {
      conflicts.add(
          "%s is %s, which is not on this host's class path: if that name is right, put it in %s yourself"
              .formatted(Keys.WRAPPED, name, Keys.PLACEMENT));
    }
    text = text.with(own.get(), own.get().edited(SiteText.becomes(wrapped)));
    text.find(Keys.WRAPPED).ifPresent(spent -> text = text.without(spent));
  }

  private void verify(Configuration after) {
    for (String key : Readings.keys(after)) {
      String value = CLASSES.contains(key) ? after.get(key, "") : Readings.raw(after, key);
      Matcher name = NEEDS_JAR.matcher(value);
      if (name.find()) {
        conflicts.add(
            "%s, in %s or a file that it includes, names %s, which needs spoor.jar: take that out first"
                .formatted(key, Readings.source(after, key), name.group()));
      }
    }
    for (Setting changed : settings) {
      String key = changed.key();
      boolean broken =
          key.equals(Keys.PLUGINS) && Arrays.asList(after.getTrimmedStrings(key)).contains("");
      if (broken || !(LIMITS.contains(key) || CLASSES.contains(key))) {
        conflicts.add("an edit of %s would damage %s: edit it by hand".formatted(site.path, key));
      }
    }
  }
}
