package io.spoor.cluster.bench;

import io.spoor.hdfs.internal.cli.Output;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** The rows of a benchmark's report, and the option that prints them as JSON. */
final class Rows {
  @Option(names = "--json", description = "Print JSON, and nothing else on standard output.")
  private boolean json;

  private final List<Map<String, Object>> rows = new ArrayList<>();

  /** Adds a row of names and values. All rows have the same names. */
  void add(Object... pairs) {
    Map<String, Object> row = Output.object(pairs);
    row.replaceAll((name, value) -> value instanceof Double number ? Output.number(number) : value);
    rows.add(row);
    System.err.println(row.values());
  }

  List<Map<String, Object>> all() {
    return rows;
  }

  void print() {
    if (json) {
      System.out.println(Output.json(Output.object("rows", rows)));
    } else if (!rows.isEmpty()) {
      List<List<?>> table = new ArrayList<>(List.of(List.copyOf(rows.get(0).keySet())));
      rows.forEach(row -> table.add(List.copyOf(row.values())));
      System.out.print(System.lineSeparator() + Output.table(table));
    }
  }

  static double median(Collection<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }
}
