package io.spoor.hdfs.internal.cli.inspect;

import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.estimate.Estimator;
import io.spoor.hdfs.internal.estimate.RecoveryTime;
import io.spoor.hdfs.internal.text.Figures;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The page of {@code estimate --html}. It has no script, and loads nothing. */
record EstimatePage(String title, Estimator.Breakdown found, RecoveryTime time) {
  /** What every page begins with. */
  static final String START = "<!DOCTYPE html>\n<!-- spoor estimate -->\n";

  private static final int MAX_ROWS = 20;

  private static final String HEAD =
      """
      <html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>What losing a DataNode costs</title>
      <style>
      body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
        max-width: 62em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
      h1 { margin-bottom: 0 } h2 { margin: 1.6em 0 .3em } small, .note { color: #556 }
      section { overflow-x: auto }
      table { border-collapse: collapse; width: 100%; min-width: 44em; table-layout: fixed }
      th, td { text-align: left; padding: .5em .8em .5em 0; border-bottom: 1px solid #dde; vertical-align: top }
      tbody th { font-weight: 500 } td div { white-space: nowrap; font-size: 13px }
      i { display: inline-block; height: .85em; margin-right: .4em; min-width: 1px; print-color-adjust: exact }
      .stock { background: #9aa5b1 } .spoor { background: #0b6bcb } p i { width: 1.5em }
      </style></head><body>
      """;

  String html() {
    Estimator.Estimate total = found.total();
    StringBuilder page = new StringBuilder(START + HEAD);
    page.append(
        "<h1>What losing a DataNode costs</h1>\n<p class=\"note\">%s: %d Reed-Solomon block groups on %d DataNodes.</p>\n"
            .formatted(text(title), total.groups(), total.dataNodes()));
    if (total.groups() == 0) {
      page.append("<p>There is no Reed-Solomon data here, so Spoor would change nothing.</p>\n");
    } else {
      page.append(findings());
    }
    if (!total.skipped().isEmpty()) {
      page.append("<h2>Left out: " + total.skipped().size() + "</h2>\n<ul>\n");
      total.skipped().stream()
          .limit(MAX_ROWS)
          .forEach(line -> page.append("<li>" + text(line) + "</li>\n"));
      page.append("</ul>\n");
    }
    return page + "</body></html>\n";
  }

  private String findings() {
    Estimator.Cost all =
        found.byPolicy().values().stream().reduce(Estimator.Cost.NONE, Estimator.Cost::plus);
    return """
        <p>On average a DataNode holds <b>%s</b> of this data. To rebuild it, Spoor sends <b>%s</b> over the
        network than stock HDFS, and reads <b>%s</b> from disk. So it gains time where links are the limit,
        and none where disks are.</p>
        <p><i class="stock"></i>stock &nbsp; <i class="spoor"></i>Spoor</p>
        %s%s%s<h2>How this was worked out</h2>
        <p>Bytes come from the real block groups and racks, with every other block able to help. Busy
        helpers save less.</p>
        <p>Times are the least that the hardware allows, if each DataNode can spare %s/s on its link and
        %s/s on its disks; <code>--link-rate</code> and <code>--disk-rate</code> set yours. Where disks are the
        limit, they count on Spoor reading fewer blocks, as it does by default. Real rebuilds take longer
        and gain less, above all at the NameNode's default limits: the manual has measurements.</p>
        """
        .formatted(
            Figures.size(all.lost()),
            compared(all.network(), all.stockNetwork()),
            compared(all.disk(), all.stockDisk()),
            table("By policy", found.byPolicy()),
            table("By directory", found.byDirectory()),
            byLink(all),
            Figures.size(time.linkRate()),
            Figures.size(time.diskRate()));
  }

  private static String compared(long ours, long stock) {
    return Output.change(ours, stock).replace("the same", "no more");
  }

  private String table(String heading, Map<String, Estimator.Cost> parts) {
    List<Map.Entry<String, Estimator.Cost>> sorted =
        parts.entrySet().stream()
            .sorted(Comparator.comparingLong(e -> -e.getValue().stockNetwork()))
            .toList();
    Map<String, Estimator.Cost> rows = new LinkedHashMap<>();
    for (int i = 0; i < sorted.size(); i++) {
      rows.merge(
          i < MAX_ROWS ? sorted.get(i).getKey() : (sorted.size() - MAX_ROWS) + " more",
          sorted.get(i).getValue(),
          Estimator.Cost::plus);
    }
    double bytes =
        rows.values().stream()
            .mapToDouble(c -> (double) Math.max(c.disk(), c.stockDisk()))
            .max()
            .orElse(1);
    double seconds = rows.values().stream().mapToDouble(time::stock).max().orElse(1);
    StringBuilder table =
        new StringBuilder(
            top(heading, "", "Over the network", "Read from disk", "Recovery time, at best"));
    for (Map.Entry<String, Estimator.Cost> row : rows.entrySet()) {
      Estimator.Cost cost = row.getValue();
      table.append(
          "<tr><th><bdi>%s</bdi><br><small>%s lost</small></th>"
              .formatted(text(row.getKey()), Figures.size(cost.lost())));
      table.append(sizeBars(cost.stockNetwork(), cost.network(), bytes));
      table.append(sizeBars(cost.stockDisk(), cost.disk(), bytes));
      table.append(timeBars(time, cost, seconds)).append("</tr>\n");
    }
    return table + "</tbody></table></section>\n";
  }

  private String byLink(Estimator.Cost all) {
    List<RecoveryTime> times =
        Stream.of(1, 10, 25)
            .map(
                gigabits ->
                    new RecoveryTime(time.dataNodes(), gigabits * 125_000_000L, time.diskRate()))
            .toList();
    double longest = times.get(0).stock(all);
    return top("With other links", "", "1 Gbit/s", "10 Gbit/s", "25 Gbit/s")
        + "<tr><th>Recovery time, at best</th>"
        + times.stream().map(each -> timeBars(each, all, longest)).collect(Collectors.joining())
        + "</tr>\n</tbody></table></section>\n";
  }

  private static String top(String heading, String... columns) {
    return "<h2>%s</h2>\n<section><table><thead><tr><th>%s</th></tr></thead><tbody>\n"
        .formatted(heading, String.join("</th><th>", columns));
  }

  private static String bars(
      double stock, double ours, double longest, DoubleFunction<String> words) {
    String bar =
        "<div><i class=\"%s\" role=\"img\" aria-label=\"%1$s\" style=\"width:%d%%\"></i>%s</div>";
    return "<td>"
        + bar.formatted("stock", Math.round(55 * stock / longest), words.apply(stock))
        + bar.formatted("spoor", Math.round(55 * ours / longest), words.apply(ours))
        + "<small>"
        + Output.change(ours, stock)
        + "</small></td>";
  }

  private static String sizeBars(long stock, long ours, double longest) {
    return bars((double) stock, (double) ours, longest, bytes -> Figures.size((long) bytes));
  }

  private static String timeBars(RecoveryTime time, Estimator.Cost cost, double longest) {
    return bars(time.stock(cost), time.spoor(cost), longest, EstimatePage::duration);
  }

  private static String duration(double seconds) {
    return seconds < 10
        ? (long) Math.ceil(1000 * seconds) + " ms"
        : Figures.duration(Math.round(seconds));
  }

  private static String text(String name) {
    return Output.safe(name).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
