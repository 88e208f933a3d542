package io.spoor.hdfs.internal.cli.files;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Target;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor put}. */
@Command(
    name = "put",
    description =
        "Stores local files in the balanced layout. Their names get the ending .balanced.",
    footer = {
      "",
      "Exit codes: 0 stored, 1 stored with too little parity, 2 not stored.",
      "",
      "Examples:",
      "  spoor put --balanced logs.tar /archive/",
      "  tar c logs | spoor put --balanced - /archive/logs.tar"
    })
public final class PutCommand extends Subcommand {
  @Option(
      names = "--balanced",
      description = "Required: the stored bytes are coded, and only 'spoor get' reads them.")
  private boolean balanced;

  @Option(
      names = "--policy",
      paramLabel = "P",
      description = "An enabled policy (default: the directory's).")
  private @Nullable EcPolicy policy;

  @Option(
      names = {"-f", "--force"},
      description = "Replace a file that exists.")
  private boolean force;

  @Parameters(
      arity = "2..*",
      paramLabel = "FILE... PATH",
      hideParamSyntax = true,
      description =
          "Local files, globs, URIs or - for standard input; then the file or directory in HDFS.")
  private List<String> names = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if (!balanced) {
      throw new IllegalArgumentException(
          "give --balanced, or store a plain file with 'hdfs dfs -put'");
    }
    List<Input> inputs = localFiles().inputs(names.subList(0, names.size() - 1));
    String last = names.get(names.size() - 1);
    Path destination = hadoop().real(FileNames.path(last));
    DistributedFileSystem fs = hadoop().service(destination).fs();
    List<Place> targets = targets(inputs, new Place(fs, destination), last.endsWith("/"));
    for (int i = 0; i < inputs.size(); i++) {
      Target.of(targets.get(i), force)
          .check(inputs.stream().flatMap(input -> input.place().stream()).toList());
    }
    boolean whole = true;
    for (int i = 0; i < inputs.size(); i++) {
      whole &= store(inputs.get(i), fs, targets.get(i));
    }
    return whole ? 0 : FOUND;
  }

  private static List<Place> targets(List<Input> inputs, Place destination, boolean slash)
      throws IOException {
    if (!slash && !destination.isDirectory()) {
      if (inputs.size() > 1) {
        throw new IOException("several files go into a directory, and " + destination + " is none");
      }
      return List.of(destination.parent().child(marked(destination.name())));
    }
    List<String> stored = new ArrayList<>();
    for (Input input : inputs) {
      if (input.place().isEmpty()) {
        throw new IOException("standard input has no name: give that of a file in " + destination);
      }
      stored.add(marked(input.place().get().name()));
    }
    FileNames.checkDistinct(stored);
    return stored.stream().map(destination::child).toList();
  }

  private static String marked(String name) {
    return name.endsWith(BalancedFiles.SUFFIX) ? name : name + BalancedFiles.SUFFIX;
  }

  /** Returns whether the file has all its parity. */
  private boolean store(Input input, DistributedFileSystem fs, Place target) throws IOException {
    FunctionRaisingIOE<Place, OutputStream> creator =
        file ->
            policy == null
                ? BalancedFiles.create(fs, file.path())
                : BalancedFiles.create(fs, file.path(), enabled(fs));
    int lacking;
    try (AtomicFileWriter out =
        new AtomicFileWriter(target, BalancedFiles.SUFFIX, input.limit(), creator)) {
      lacking = upload(input, out, target.name());
      out.commit(force);
    }
    say("%s", target.path().toUri().getPath());
    if (lacking > 0) {
      int parity = fs.getErasureCodingPolicy(target.path()).getNumParityUnits();
      warn(
          "%s is stored with %s, since too few DataNodes took its blocks. HDFS adds the rest once enough are live: keep the original until 'hdfs fsck' is content."
              .formatted(
                  target.name(),
                  lacking >= parity
                      ? "no parity"
                      : "only " + (parity - lacking) + " of " + parity + " parity blocks"));
    }
    return lacking == 0;
  }

  private ErasureCodingPolicy enabled(DistributedFileSystem fs) throws IOException {
    for (ErasureCodingPolicyInfo info : fs.getAllErasureCodingPolicies()) {
      if (info.isEnabled() && Policies.of(info.getPolicy()).equals(Optional.ofNullable(policy))) {
        return info.getPolicy();
      }
    }
    throw new IOException(policy + " is not enabled: see 'hdfs ec -listPolicies'");
  }
}
