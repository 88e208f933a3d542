package io.spoor.hdfs.internal.cli.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Aligned lines of text. The first column is flush left, and the others flush right. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();

  public Table row(Object... cells) {
    rows.add(Arrays.stream(cells).map(Output::safe).toList());
    return this;
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    Arrays.setAll(widths, i -> rows.stream().mapToInt(row -> row.get(i).length()).max().orElse(0));
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - row.get(i).length());
        text.append(i == 0 ? row.get(i) + padding : "   " + padding + row.get(i));
      }
      text.append(System.lineSeparator());
    }
    return text.toString();
  }
}
