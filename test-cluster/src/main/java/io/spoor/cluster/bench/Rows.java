package io.spoor.cluster.bench;

import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.text.Figures;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The rows of a benchmark's report, and the option that prints them as JSON. */
final class Rows {
  @Option(names = "--json", description = "Print JSON, and nothing else on standard output.")
  private boolean json;

  private final List<Map<String, Object>> rows = new ArrayList<>();

  private record Report(List<Map<String, Object>> rows) {}

  /** Adds a row. All rows are records of one type, whose components name the columns. */
  void add(Record values) {
    add(values, Optional.empty());
  }

  /** The same, with further columns. */
  void add(Record values, Optional<? extends Record> more) {
    Map<String, Object> row = columns(values);
    more.ifPresent(further -> row.putAll(columns(further)));
    rows.add(row);
    System.err.println(row.values());
  }

  private static Map<String, Object> columns(Record values) {
    Map<String, Object> row = new LinkedHashMap<>();
    for (RecordComponent column : values.getClass().getRecordComponents()) {
      try {
        row.put(column.getName(), column.getAccessor().invoke(values));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("cannot read " + column, e);
      }
    }
    row.replaceAll(
        (name, value) -> value instanceof Double number ? Figures.rounded(number) : value);
    return row;
  }

  void print() {
    if (json) {
      System.out.println(Output.json(new Report(rows)));
    } else if (!rows.isEmpty()) {
      Table table = new Table().row(rows.get(0).keySet().toArray());
      rows.forEach(row -> table.row(row.values().toArray()));
      System.out.print(System.lineSeparator() + table);
    }
  }

  static double median(Collection<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }
}
