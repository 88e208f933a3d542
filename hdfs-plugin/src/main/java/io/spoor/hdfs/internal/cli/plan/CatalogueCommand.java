package io.spoor.hdfs.internal.cli.plan;

import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.internal.policy.ShippedCatalogue;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spoor catalogue}. */
@Command(
    name = "catalogue",
    hidden = true,
    description =
        "Searches for the shipped repair schemes anew, and prints them. Takes half an hour of CPU.",
    footer = {"", "Example:", "  spoor catalogue --seed 1 > catalogue.txt"})
public final class CatalogueCommand extends Subcommand {
  @Option(names = "--seed", description = "The same seed gives the same catalogue (default 1).")
  private long seed = 1;

  @Override
  public Integer call() {

    String text =
        ShippedCatalogue.generate(
            seed, (done, all) -> progress().show("searched " + done + " of " + all));
    out().print(text);
    return 0;
  }
}
