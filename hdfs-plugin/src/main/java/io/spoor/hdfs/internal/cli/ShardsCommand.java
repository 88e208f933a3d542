package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.config.Figures;
import io.spoor.hdfs.internal.shards.Archive;
import io.spoor.hdfs.internal.shards.Findings;
import io.spoor.hdfs.internal.shards.Geometry;
import io.spoor.hdfs.internal.shards.ShardCode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor shards} and its four commands. */
@Command(
    name = "shards",
    description = "Keeps a file as n shards, with codes wider than HDFS's 16 blocks.",
    subcommands = {
      ShardsCommand.Encode.class,
      ShardsCommand.Verify.class,
      ShardsCommand.Repair.class,
      ShardsCommand.Decode.class
    },
    footer = {
      "",
      "FILE is local and DIR is on the default file system, unless they are full URIs.",
      "",
      "Examples:",
      "  spoor shards encode --code hermitian:64,40 backup.tar backup",
      "  spoor shards repair hdfs://nn:8020/archive/backup",
      "  spoor shards decode backup restored.tar"
    })
final class ShardsCommand extends Subcommand {
  @Override
  public Integer call() {
    throw new IllegalArgumentException("'shards' is followed by encode, verify, repair or decode");
  }

  /** What the four share. */
  abstract static class OnArchive extends ReportCommand {
    Archive archive(String directory) throws IOException {
      ProgressLine progress = new ProgressLine(err());
      return new Archive(
          hadoop().place(directory, false),
          (pass, done, total) ->
              progress.show(pass + ": " + 100 * done / Math.max(1, total) + "%"));
    }

    /** Prints a line for each fault, and then whatever else a person should read. */
    void report(Findings findings, Runnable conclusion) {
      print(
          ArchiveReport.of(findings.geometry(), Optional.of(findings)),
          () -> {
            findings.faults().forEach((shard, fault) -> say("%s", fault.of(shard)));
            if (!findings.located().isEmpty()) {
              say("The list decoder located wrong bytes in shards %s.", findings.located());
            }
            conclusion.run();
          });
    }
  }

  @Command(
      name = "encode",
      description = "Stores FILE in DIR as shard-000, shard-001, ... and a manifest.")
  static final class Encode extends OnArchive {
    @Option(
        names = "--code",
        required = true,
        paramLabel = "KIND:N,K",
        description = "N shards, K of them data. KIND is hermitian, tower, folded, rs or balanced.")
    private String code = "";

    @Parameters(index = "0", paramLabel = "FILE")
    private String file = "";

    @Parameters(index = "1", paramLabel = "DIR")
    private String directory = "";

    @Override
    public Integer call() throws IOException {
      ShardCode parsed = ShardCode.parse(code);
      Geometry geometry = archive(directory).encode(parsed, hadoop().place(file, true));
      print(
          ArchiveReport.of(geometry, Optional.empty()),
          () ->
              say(
                  "Stored %s as %d shards of %s. Any %d of them may be lost.",
                  Figures.size(geometry.length()),
                  parsed.shards(),
                  Figures.size(geometry.shardBytes()),
                  parsed.sureLosses()));
      return 0;
    }
  }

  @Command(
      name = "verify",
      description = "Checks every shard in DIR, and exits with 1 if one is faulty.")
  static final class Verify extends OnArchive {
    @Parameters(paramLabel = "DIR")
    private String directory = "";

    @Override
    public Integer call() throws IOException {
      Findings findings = archive(directory).verify();
      int shards = findings.geometry().code().shards();
      String advice =
          findings.recoverable()
              ? " 'spoor shards repair' rebuilds the others."
              : " The file cannot be recovered from them.";
      report(
          findings,
          () ->
              say(
                  "%d of %d shards are sound.%s",
                  shards - findings.faults().size(),
                  shards,
                  findings.faults().isEmpty() ? "" : advice));
      return findings.faults().isEmpty() ? 0 : Main.FOUND;
    }
  }

  @Command(
      name = "repair",
      description = "Rebuilds the faulty shards in DIR, and its manifest if need be.")
  static final class Repair extends OnArchive {
    @Parameters(paramLabel = "DIR")
    private String directory = "";

    @Override
    public Integer call() throws IOException {
      Findings findings = archive(directory).repair();
      report(
          findings,
          () -> {
            if (findings.manifestRebuilt()) {
              say("Rebuilt the manifest.");
            }
            if (findings.faults().isEmpty()) {
              say("All %d shards are sound.", findings.geometry().code().shards());
              return;
            }
            say(
                "Rebuilt %d shard(s) from %s bits a byte, where conventional repair draws %d:",
                findings.faults().size(),
                ArchiveReport.bits(findings),
                8 * findings.geometry().code().dataShards());
            Map<Double, List<Integer>> byBits = new TreeMap<>();
            findings
                .bits()
                .forEach(
                    (shard, bits) ->
                        byBits.computeIfAbsent(bits, same -> new ArrayList<>()).add(shard));
            byBits.forEach(
                (bits, shards) ->
                    say(
                        "  %s bits from each of %d shard(s): %s",
                        Figures.rounded(bits), shards.size(), shards));
          });
      return 0;
    }
  }

  @Command(
      name = "decode",
      description = "Writes the file in DIR back to FILE, exactly or not at all.")
  static final class Decode extends OnArchive {
    @Option(
        names = {"-f", "--force"},
        description = "Replace a file that exists.")
    private boolean force;

    @Parameters(index = "0", paramLabel = "DIR")
    private String directory = "";

    @Parameters(index = "1", paramLabel = "FILE")
    private String file = "";

    @Override
    public Integer call() throws IOException {
      Findings findings = archive(directory).decode(hadoop().place(file, true), force);
      report(
          findings,
          () ->
              say(
                  "Wrote %s; its SHA-256 is the original's.",
                  Figures.size(findings.geometry().length())));
      return 0;
    }
  }
}
