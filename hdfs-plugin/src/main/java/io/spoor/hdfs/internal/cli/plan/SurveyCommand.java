package io.spoor.hdfs.internal.cli.plan;

import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Survey;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spoor survey}. */
@Command(
    name = "survey",
    description =
        "Shows the bits that helpers send for a byte, over every case of lost and busy blocks.",
    footer = {"", "Example:", "  spoor survey --policy RS-10-4"})
public final class SurveyCommand extends ReportCommand {
  @Option(
      names = "--policy",
      required = true,
      paramLabel = "P",
      description = "A policy, such as RS-6-3.")
  private @Nullable EcPolicy policy;

  private record Report(String policy, int stockBits, List<Survey> rows) {}

  @Override
  public Integer call() {
    ReedSolomonCode code = Objects.requireNonNull(policy).code();
    int stock = 8 * code.dimension();
    Table table = new Table().row("Lost", "busy", "mean bits", "worst", "against stock's " + stock);
    showLastRow(table);
    List<Survey> rows = new ArrayList<>();
    Survey.each(
        code,
        row -> {
          rows.add(row);
          String change = Output.change(row.meanBits(), stock);
          showLastRow(
              table.row(
                  row.lost(),
                  row.busy(),
                  Figures.rounded(row.meanBits()),
                  row.worstBits(),
                  change));
        },
        share -> progress().at(share, "cases of lost and busy blocks"));
    print(
        new Report(policy.toString(), stock, rows),
        () ->
            say(
                "Every helper that sends reads its whole block, so a saving costs extra disk reads."));
    return 0;
  }

  /** No cell is wider than its heading, so the rows line up one by one. */
  private void showLastRow(Table table) {
    if (!isJson()) {
      List<String> lines = table.toString().lines().toList();
      say("%s", lines.get(lines.size() - 1));
    }
  }
}
