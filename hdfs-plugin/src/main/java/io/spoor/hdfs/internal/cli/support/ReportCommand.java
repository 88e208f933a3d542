package io.spoor.hdfs.internal.cli.support;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** A command whose result is a report. */
public abstract class ReportCommand extends Subcommand {
  @Option(names = "--json", description = "Print JSON, and nothing else on standard output.")
  private boolean json;

  protected boolean isJson() {
    return json;
  }

  /**
   * Prints the reports of several name services. In JSON the first is the report, and holds the
   * others.
   */
  protected <T> void printEach(
      List<ClusterClient> clusters, List<T> reports, Consumer<T> forPeople) {
    JsonObject all = new Gson().toJsonTree(reports.get(0)).getAsJsonObject();
    if (reports.size() > 1) {
      all.add("otherNameServices", new Gson().toJsonTree(reports.subList(1, reports.size())));
    }
    print(
        all,
        () -> {
          for (int i = 0; i < reports.size(); i++) {
            if (reports.size() > 1) {
              say("== %s", clusters.get(i).fs().getUri());
            }
            forPeople.accept(reports.get(i));
          }
        });
  }

  /** Says which of some block pools no report covers. */
  protected void sayLeftOut(List<ClusterClient> clusters, Stream<String> pools) {
    List<String> covered = clusters.stream().map(ClusterClient::id).toList();
    List<String> others = pools.filter(pool -> !covered.contains(pool)).distinct().toList();
    if (!json && !others.isEmpty()) {
      say(
          "Left out: these DataNodes also serve %s. Name its name service with -fs.",
          String.join(", ", others));
    }
  }

  /** Prints the data as JSON, or lets the function print it for a person. */
  protected void print(Object data, Runnable forPeople) {
    if (json) {
      out().println(Output.json(data));
    } else {
      forPeople.run();
    }
  }
}
