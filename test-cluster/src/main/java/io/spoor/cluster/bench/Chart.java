package io.spoor.cluster.bench;

import io.spoor.cluster.bench.lab.Measurement;
import io.spoor.hdfs.internal.text.Figures;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws the cluster benchmark as SVG: a line for each row, with bars relative to stock. */
final class Chart {
  private static final int LINE = 17;
  private static final int BAR = 150;
  private static final Map<String, String> COLOURS =
      Map.of(
          "stock", "#8c959f", "traffic", "#0969da", "time", "#d4620a", "disk", "#1a7f37", "auto",
          "#8250df");

  private final StringBuilder body = new StringBuilder();
  private int y = 24;

  /** One measurement, under the name of its case. */
  record Line(String name, boolean paced, Measurement row) {}

  private Chart() {}

  /** In each case, stock's line without pacing comes first. */
  static String of(List<Line> rows, String title) {
    Chart chart = new Chart();
    chart.text(10, "bold", title);
    chart.text(230, "bold", "Time");
    chart.text(450, "bold", "Network");
    chart.text(690, "bold", "Disk reads");
    Measurement stock = rows.get(0).row();
    for (Line named : rows) {
      Measurement row = named.row();
      chart.y += LINE;
      if (row.objective().equals("stock") && !named.paced()) {
        stock = row;
        chart.y += LINE / 2;
        chart.text(10, "normal", named.name() + ", " + row.policy());
      }
      chart.text(145, "normal", row.objective() + (named.paced() ? ", paced" : ""));
      chart.bar(
          230,
          row,
          row.seconds() / stock.seconds(),
          String.format(Locale.ROOT, "%.1f s", row.seconds()));
      chart.bar(
          450,
          row,
          (double) row.networkBytes() / (double) stock.networkBytes(),
          Figures.size(row.networkBytes()));
      chart.bar(
          690,
          row,
          (double) row.diskBytes() / (double) stock.diskBytes() * 2 / 3,
          Figures.size(row.diskBytes()));
    }
    return """
        <svg xmlns="http://www.w3.org/2000/svg" width="920" height="%d" font-family="sans-serif" font-size="12">
        <rect width="100%%" height="100%%" fill="white"/>
        %s</svg>
        """
        .formatted(chart.y + LINE, chart.body);
  }

  private void bar(int x, Measurement row, double share, String label) {
    int width = (int) Math.round(BAR * Math.min(1.2, share));
    body.append(
        "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"13\" fill=\"%s\"/>%n"
            .formatted(x, y - 11, width, COLOURS.getOrDefault(row.objective(), "#57606a")));
    text(x + width + 5, "normal", label);
  }

  private void text(int x, String weight, String text) {
    body.append(
        "<text x=\"%d\" y=\"%d\" font-weight=\"%s\">%s</text>%n".formatted(x, y, weight, text));
  }
}
