package io.spoor.cluster;

import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor demo}. */
@Command(
    name = "demo",
    description =
        "Stores files on an embedded cluster, kills a DataNode, and compares stock's rebuild with Spoor's.",
    footer = {"", "Example:", "  spoor demo --policy RS-10-4 ~/Videos"})
final class Demo implements Callable<Integer> {
  private static final long DEFAULT_BYTES = 160 << 20;

  @Option(
      names = "--policy",
      paramLabel = "P",
      description = "A Reed-Solomon policy (default RS-6-3).")
  private String policyName = "RS-6-3";

  @Option(
      names = "--mbit",
      description = "What each DataNode's link takes in for rebuilds (default 400).")
  private int mbit = 400;

  @Option(names = "--json", description = "Print JSON, and nothing else on standard output.")
  private boolean json;

  @Parameters(
      paramLabel = "FILE|DIR",
      description = "What to store (default: the largest files of this JDK).")
  private List<Path> paths = new ArrayList<>();

  private record Report(
      String policy,
      int files,
      long storedBytes,
      int lostBlocks,
      long lostBytes,
      String kernel,
      DemoRun.Result stock,
      DemoRun.Result spoor,
      int linkMbit,
      Map<String, String> wrongBlock) {}

  @Override
  public Integer call() throws IOException {
    if (mbit < 1) {
      throw new IllegalArgumentException("--mbit is 1 or more");
    }
    EcPolicy policy = EcPolicy.parse(policyName);
    List<Path> files = paths.isEmpty() ? largestOfJdk() : filesIn(paths);
    long bytes = files.stream().mapToLong(Demo::size).sum();
    if (bytes == 0) {
      throw new IOException("there is nothing to store: the files are all empty");
    }
    try (Scratch scratch = new Scratch()) {
      if (Files.getFileStore(scratch.path()).getUsableSpace()
          < (double) bytes * (policy.data() + policy.parity() + 2) / policy.data()) {
        throw new IOException(
            "too little room in "
                + scratch.path().getParent()
                + " for "
                + Figures.size(bytes)
                + " and its parity");
      }
      System.err.printf(
          "[1/3] Stock Hadoop stores %d file(s), %s, as %s%n",
          files.size(), Figures.size(bytes), policy);
      DemoRun demo = new DemoRun(scratch.path(), policy, files);
      Report report = compare(demo, policy, files.size(), bytes);
      if (json) {
        System.out.println(Output.json(report));
      } else {
        show(report);
      }
      return report.stock.match() && report.spoor.match() ? 0 : 1;
    }
  }

  private Report compare(DemoRun demo, EcPolicy policy, int files, long bytes) throws IOException {
    System.err.printf(
        "[2/3] One block is made wrong, and one of %d DataNodes dies. That also warms the JVM up.%n",
        demo.nodes());
    Map<String, String> wrongBlock = new LinkedHashMap<>();
    wrongBlock.put("stock", demo.runWithWrongBlock(false).words());
    wrongBlock.put("spoor", demo.runWithWrongBlock(true).words());
    System.err.printf(
        "[3/3] The same death on sound data, timed: %d block(s), %s, with kernel %s%n",
        demo.lostBlocks(), Figures.size(demo.lostBytes()), Kernel.best().name());
    long rate = mbit * 1_000_000L / 8;
    return new Report(
        policy.toString(),
        files,
        bytes,
        demo.lostBlocks(),
        demo.lostBytes(),
        Kernel.best().name(),
        demo.run(false, rate),
        demo.run(true, rate),
        mbit,
        wrongBlock);
  }

  private static void show(Report report) {
    DemoRun.Result stock = report.stock;
    DemoRun.Result spoor = report.spoor;
    System.out.println();
    Table table = new Table().row("", "stock", "Spoor", "");
    sizes(table, "over the network", stock.networkBytes(), spoor.networkBytes());
    sizes(table, "read from disk", stock.diskBytes(), spoor.diskBytes());
    table.row(
        "time at " + report.linkMbit + " Mbit/s",
        seconds(stock),
        seconds(spoor),
        Output.change(spoor.seconds(), stock.seconds()));
    table.row("SHA-256 match", stock.match() ? "yes" : "NO", spoor.match() ? "yes" : "NO", "");
    table.row(
        "a silently wrong block",
        report.wrongBlock.getOrDefault("stock", ""),
        report.wrongBlock.getOrDefault("spoor", ""),
        "");
    System.out.println(table);
    System.out.println(
        "A wrong block is 'spread' into the rebuilt one, 'caught' and left out, or the rebuild is 'refused'.");
    System.out.printf(
        "Spoor ran %d of %d tasks%s.%n",
        spoor.spoorTasks(),
        spoor.tasks(),
        spoor.spoorTasks() < spoor.tasks() ? "; the rest could not gain, and ran as stock" : "");
    System.out.println("Network is the DataNodes' own count of what they sent for the rebuilds.");
    System.out.println(
        "Hadoop's throttle on the rebuilder stands for its link, and gives both half a second free. 'spoor bench cluster' has real links.");
    System.out.println(
        "The NameNode's stream limits are raised to 32 and 64, as docs/install.md advises.");
  }

  private static void sizes(Table table, String what, long stock, long spoor) {
    table.row(what, Figures.size(stock), Figures.size(spoor), Output.change(spoor, stock));
  }

  private static String seconds(DemoRun.Result result) {
    return String.format(Locale.ROOT, "%.2f s", result.seconds());
  }

  private static List<Path> largestOfJdk() throws IOException {
    List<Path> chosen = new ArrayList<>();
    long total = 0;
    try (Stream<Path> all = Files.walk(Path.of(System.getProperty("java.home")).toRealPath())) {
      for (Path file :
          all.filter(Files::isRegularFile)
              .filter(Files::isReadable)
              .sorted(Comparator.comparingLong(Demo::size).reversed())
              .limit(5)
              .toList()) {
        if (total < DEFAULT_BYTES) {
          chosen.add(file);
          total += size(file);
        }
      }
    }
    return chosen;
  }

  private static List<Path> filesIn(List<Path> roots) throws IOException {
    Set<Path> files = new LinkedHashSet<>();
    for (Path root : roots) {
      try (Stream<Path> all = Files.walk(root.toRealPath())) {
        all.filter(Files::isRegularFile).sorted().forEach(files::add);
      } catch (UncheckedIOException e) {
        throw e.getCause();
      }
    }
    for (Path file : files) {
      if (!Files.isReadable(file)) {
        throw new IOException(file + ": permission denied");
      }
    }
    return List.copyOf(files);
  }

  private static long size(Path file) {
    return file.toFile().length();
  }
}
