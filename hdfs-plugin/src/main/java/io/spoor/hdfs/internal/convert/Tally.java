package io.spoor.hdfs.internal.convert;

import io.spoor.hdfs.internal.convert.job.Sum;
import io.spoor.hdfs.internal.convert.swap.Fate;
import io.spoor.hdfs.internal.convert.swap.Item;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Adds up what became of the files, in memory that does not grow with them. */
final class Tally {
  private static final int EXAMPLES = 100;

  /** The files that changed or failed need a second look, so many more of them are named. */
  private static final int NAMED = 10_000;

  private final UnaryOperator<String> shown;
  private final Map<Fate, Some> others = new EnumMap<>(Fate.class);
  private final List<String> notes = new ArrayList<>();
  private Sum converted = Sum.NONE;
  private long seen;

  /** The files of one fate. */
  private static final class Some {
    final List<Conversion.Named> first = new ArrayList<>();
    long files;
    long bytes;
  }

  Tally(UnaryOperator<String> shown) {
    this.shown = shown;
  }

  void add(Item.Outcome outcome) {
    if (outcome.fate() == Fate.CONVERTED) {
      seen++;
      converted = converted.plus(outcome.item());
    } else {
      leave(outcome.fate(), outcome.item().path(), outcome.item().length(), outcome.detail());
    }
  }

  void leave(Fate fate, String path, long length, String detail) {
    Some some = others.computeIfAbsent(fate, none -> new Some());
    seen++;
    some.files++;
    some.bytes += length;
    if (some.first.size() < (fate == Fate.CHANGED || fate == Fate.FAILED ? NAMED : EXAMPLES)) {
      some.first.add(new Conversion.Named(shown.apply(path), detail));
    }
  }

  /** Stands in for the outcomes of a job that has not come to its end. */
  void atLeast(Sum sum) {
    converted = sum.files() > converted.files() ? sum : converted;
  }

  void note(String note) {
    notes.add(note);
  }

  long seen() {
    return seen;
  }

  long count(Fate fate) {
    return others.getOrDefault(fate, new Some()).files;
  }

  Conversion result(String nameService, boolean dryRun, boolean finished) {
    Some failed = others.getOrDefault(Fate.FAILED, new Some());
    return new Conversion(
        nameService,
        dryRun,
        finished,
        converted.files(),
        converted.bytes(),
        converted.before(),
        converted.after(),
        others.entrySet().stream()
            .filter(each -> each.getKey() != Fate.FAILED)
            .map(
                each ->
                    new Conversion.Skipped(
                        each.getKey().label(),
                        each.getKey().words(),
                        each.getValue().files,
                        each.getValue().bytes,
                        each.getValue().first))
            .toList(),
        failed.files,
        failed.first,
        notes);
  }
}
