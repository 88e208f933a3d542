package io.spoor.hdfs.internal.cli.files;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Target;
import io.spoor.internal.policy.EcPolicy;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor get}. */
@Command(
    name = "get",
    description = "Copies the original bytes of balanced files to local files.",
    footer = {
      "",
      "Examples:",
      "  spoor get /archive/logs.tar.balanced .",
      "  spoor get /archive/logs.tar - | tar x",
      "  spoor get file:///backup/copy.balanced logs.tar"
    })
public final class GetCommand extends Subcommand {
  @Option(
      names = {"-f", "--force"},
      description = "Replace a file that exists.")
  private boolean force;

  @Option(
      names = "--policy",
      paramLabel = "P",
      description =
          "Refuse a file that was written under another policy. With it, a name may be local.")
  private @Nullable EcPolicy policy;

  @Option(
      names = "--unproven",
      description =
          "Trust --policy for a copy of a file of format version 1 that has lost its attribute. A wrong policy gives wrong bytes.")
  private boolean unproven;

  @Parameters(
      arity = "1..*",
      paramLabel = "PATH... [FILE]",
      hideParamSyntax = true,
      description =
          "Files or globs in HDFS, with or without the ending .balanced; then a local file or directory, or - for standard output (default: here).")
  private List<String> names = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if (unproven && policy == null) {
      throw new IllegalArgumentException("--unproven goes with --policy");
    }
    String destination = names.size() > 1 ? names.get(names.size() - 1) : ".";
    List<Place> sources = new ArrayList<>();
    for (String name : names.subList(0, Math.max(1, names.size() - 1))) {
      sources.addAll(find(name));
    }
    if (sources.size() > 1 && !FileNames.isStandardOutput(destination)) {
      if (!localFiles().place(destination).isDirectory()) {
        throw new IOException("several files go into a directory, and " + destination + " is none");
      }
      FileNames.checkDistinct(sources.stream().map(GetCommand::plainName).toList());
    }
    List<Target> targets = new ArrayList<>();
    for (Place source : sources) {

      targets.add(localFiles().target(destination, plainName(source), force));
      targets.get(targets.size() - 1).check(sources);
      open(source).close();
    }
    for (Place source : sources) {
      try (InputStream in = open(source)) {
        Input stored = Input.of(source);
        long length = stored.length();
        targets.remove(0).write(stored.limit(), out -> copy(in, length, out, source.name()));
      }
    }
    if (unproven) {
      warn(
          "decoded as "
              + policy
              + ". Such a copy holds no proof of its policy, and a wrong one gives wrong bytes: check the result.");
    }
    return 0;
  }

  /** Tries the name with its ending first. A copy is looked for on the local disk first. */
  private List<Place> find(String name) throws IOException {
    List<FileNames> sides =
        policy == null ? List.of(clusterFiles()) : List.of(localFiles(), clusterFiles());
    String marked =
        name.endsWith(BalancedFiles.SUFFIX) || name.equals(FileNames.STANDARD)
            ? name
            : name + BalancedFiles.SUFFIX;
    for (FileNames side : sides) {
      for (String spelling : List.of(marked, name)) {
        List<Place> found = side.matches(spelling);
        if (found.get(0).status().isPresent()) {
          return found;
        }
      }
    }
    throw new FileNotFoundException(clusterFiles().place(marked) + " does not exist");
  }

  private InputStream open(Place source) throws IOException {
    Path path =
        Input.of(source)
            .file()
            .orElseThrow(() -> new IOException(source + " is not a regular file"))
            .path();
    if (policy == null) {
      return BalancedFiles.openCopy(source.fs(), path);
    }
    return unproven
        ? BalancedFiles.openUnproven(source.fs(), path, Policies.toHadoop(policy))
        : BalancedFiles.openCopy(source.fs(), path, Policies.toHadoop(policy));
  }

  private static String plainName(Place source) {
    return source.name().replaceAll("(?<=.)" + Pattern.quote(BalancedFiles.SUFFIX) + "$", "");
  }
}
