package io.spoor.hdfs.internal.cli.shards;

import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.shards.Archive;
import io.spoor.hdfs.internal.shards.Durability;
import io.spoor.hdfs.internal.shards.Findings;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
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
      "FILE may be - for standard input or output.",
      "",
      "Examples:",
      "  spoor shards encode --code hermitian:64,40 backup.tar backup",
      "  spoor shards repair --missing hdfs://nn:8020/archive/backup",
      "  spoor shards decode backup restored.tar"
    })
public final class ShardsCommand extends Subcommand {
  @Override
  public Integer call() {
    throw new IllegalArgumentException("'shards' is followed by encode, verify, repair or decode");
  }

  @Command(
      name = "encode",
      description = "Stores FILE in DIR as shard-000, shard-001, ... and a manifest.")
  static final class Encode extends ArchiveCommand {
    @Option(
        names = "--code",
        required = true,
        paramLabel = "KIND:N,K",
        description = "N shards, K of them data. KIND is hermitian, tower, folded, rs or balanced.")
    private String code = "";

    @Option(
        names = "--replication",
        paramLabel = "N",
        description =
            "Copies of each shard on HDFS (default: 1, unless the usual replication survives more).")
    private @Nullable Integer replication;

    @Parameters(index = "0", paramLabel = "FILE")
    private String file = "";

    @Parameters(index = "1", paramLabel = "DIR")
    private String directory = "";

    @Override
    public Integer call() throws IOException {
      if (replication != null && (replication < 1 || replication > Short.MAX_VALUE)) {
        throw new IllegalArgumentException("--replication is the number of copies, such as 1 or 3");
      }
      ShardCode parsed = ShardCode.parse(code);
      Place place = clusterFiles().place(directory);
      OptionalInt copies = replication == null ? OptionalInt.empty() : OptionalInt.of(replication);
      Findings stored = archive(place).encode(parsed, localFiles().input(file), copies);
      print(
          stored(place, stored),
          () -> {
            say(
                "Stored %s as %d shards of %s. Any %d of them may be lost.",
                Figures.size(stored.geometry().length()),
                parsed.shards(),
                Figures.size(stored.geometry().shardBytes()),
                parsed.sureLosses());
            stored.durability().ifPresent(this::tell);
          });
      return 0;
    }
  }

  @Command(
      name = "verify",
      description =
          "Checks every shard in DIR, and exits with 1 if one is faulty or their placement has decayed.")
  static final class Verify extends ArchiveCommand {
    @Parameters(arity = "1..*", paramLabel = "DIR", description = "Directories or globs.")
    private List<String> directories = new ArrayList<>();

    @Override
    public Integer call() throws IOException {
      return each(
          directories,
          Archive::verify,
          this::conclude,
          found ->
              !found.faults().isEmpty()
                  || found.durability().filter(Durability::decayed).isPresent());
    }

    private void conclude(Findings findings) {
      int shards = findings.geometry().code().shards();
      String advice =
          findings.recoverable()
              ? " 'spoor shards repair' rebuilds the others."
              : " The file cannot be recovered from them.";
      say(
          "%d of %d shards are sound.%s",
          shards - findings.faults().size(), shards, findings.faults().isEmpty() ? "" : advice);
    }
  }

  @Command(
      name = "repair",
      description = "Rebuilds the faulty shards in DIR, and its manifest and placement if need be.")
  static final class Repair extends ArchiveCommand {
    @Option(
        names = "--missing",
        description =
            "Only shards that are gone or have lost a block. DataNodes send projections of the others, which are not checked.")
    private boolean missing;

    @Parameters(arity = "1..*", paramLabel = "DIR", description = "Directories or globs.")
    private List<String> directories = new ArrayList<>();

    @Override
    public Integer call() throws IOException {
      return each(
          directories,
          missing ? Archive::repairMissing : Archive::repair,
          this::conclude,
          found -> !found.drawn().unreachable().isEmpty());
    }

    private void conclude(Findings findings) {
      if (findings.manifestRebuilt()) {
        say("Rebuilt the manifest.");
      }
      if (findings.faults().isEmpty()) {
        say(
            "All %d shards are %s.",
            findings.geometry().code().shards(), missing ? "there" : "sound");
        return;
      }
      say(
          "Rebuilt %d shard(s) from %s bits a byte, where conventional repair draws %d:",
          findings.faults().size(), bits(findings), 8 * findings.geometry().code().dataShards());
      Map<String, List<Integer>> byBits = new TreeMap<>();
      for (Map.Entry<Integer, Double> helper : findings.drawn().bits().entrySet()) {
        String bits = Figures.rounded(helper.getValue()).toString();
        byBits.computeIfAbsent(bits, same -> new ArrayList<>()).add(helper.getKey());
      }
      byBits.forEach(
          (bits, shards) ->
              say("  %s bits from each of %d shard(s): %s", bits, shards.size(), shards));
      say(
          "Those bits come to %s, and %s really moved.",
          Figures.size(plannedBytes(findings)), Figures.size(findings.drawn().movedBytes()));
      if (!findings.drawn().unreachable().isEmpty()) {
        say(
            "Shards %s could not be read, and were not rebuilt: run 'spoor shards repair' if that lasts.",
            findings.drawn().unreachable());
      }
    }
  }

  @Command(
      name = "decode",
      description = "Writes the file in DIR back to FILE, exactly or not at all.")
  static final class Decode extends ArchiveCommand {
    @Option(
        names = {"-f", "--force"},
        description = "Replace a file that exists.")
    private boolean force;

    @Parameters(index = "0", paramLabel = "DIR")
    private String directory = "";

    @Parameters(
        index = "1",
        paramLabel = "FILE",
        description = "In a directory, the file gets the archive's name.")
    private String file = "";

    @Override
    public Integer call() throws IOException {
      Place place = clusterFiles().only(directory);
      Findings found = archive(place).decode(localFiles().target(file, place.name(), force));
      String size = Figures.size(found.geometry().length());
      report(place, found, any -> say("Wrote %s; its SHA-256 is the original's.", size));
      return 0;
    }
  }
}
