package io.spoor.cluster.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spoor.cluster.bench.lab.Measurement;
import io.spoor.cluster.commands.ReportKeysIT;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.lang.reflect.Constructor;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The benchmarks take long, so a made-up row of each goes the way that its results take. */
class BenchKeysIT {
  private static final Map<Class<?>, Object> SAMPLES =
      Map.of(String.class, "text", int.class, 1, long.class, 1L, double.class, 0.5);

  private static JsonNode printed(Class<?> type) throws Exception {
    Constructor<?> row = type.getDeclaredConstructors()[0];
    Rows rows = CommandLine.populateCommand(new Rows(), "--json");
    rows.add(
        (Record) row.newInstance(Stream.of(row.getParameterTypes()).map(SAMPLES::get).toArray()));
    PrintStream usual = System.out;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    System.setOut(new PrintStream(out));
    try {
      rows.print();
    } finally {
      System.setOut(usual);
    }
    return new ObjectMapper().readTree(out.toByteArray());
  }

  @Test
  void everyBenchmarkPrintsItsPinnedColumns() throws Exception {
    Map<String, Class<?>> types =
        new HashMap<>(Map.of("cluster", Measurement.class, "model", ModelRow.class));
    for (CommandLine bench : new CommandLine(new Bench()).getSubcommands().values()) {
      if (!types.containsKey(bench.getCommandName())) {
        Object command = bench.getCommand();
        types.put(bench.getCommandName(), Class.forName(command.getClass().getName() + "$Row"));
      }
    }
    Set<String> keys = new TreeSet<>();
    for (String name : types.keySet()) {
      ReportKeysIT.collect("bench-" + name, printed(types.get(name)), keys);
    }
    assertThat(keys)
        .containsExactlyElementsOf(ReportKeysIT.pinned(line -> line.startsWith("bench")));
  }
}
