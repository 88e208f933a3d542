package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivilegedAction;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.security.UserGroupInformation;

/** Runs the command line of the shaded jar against a cluster, in this process. */
public record Cli(String uri, String... options) {
  /** What a command returned and printed. */
  public record Result(int exit, String out, String err) {
    public Result {
      // A silent command says every ten seconds that it is alive, which depends on the machine.
      err = err.replaceAll("(?m)^[0-9][0-9a-z ]* so far: .*\n", "");
    }

    public JsonNode json() throws IOException {
      return new ObjectMapper().readTree(out);
    }
  }

  public Result run(String... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String[] all =
        Stream.of(args, options, uri.isEmpty() ? new String[0] : new String[] {"-fs", uri})
            .flatMap(Arrays::stream)
            .toArray(String[]::new);
    int exit = io.spoor.hdfs.internal.cli.Main.run(new PrintStream(out), new PrintStream(err), all);
    return new Result(
        exit, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  /** Runs a line of words, and asserts its exit code. */
  public Result expect(int exit, String line) {
    Result result = run(line.split(" "));
    assertThat(result.exit()).as("%s: %s", line, result).isEqualTo(exit);
    return result;
  }

  /** The same as an ordinary user. */
  public Result expectAs(String user, int exit, String line) {
    return UserGroupInformation.createUserForTesting(user, new String[] {"users"})
        .doAs((PrivilegedAction<Result>) () -> expect(exit, line));
  }

  /** Runs a process to its end, keeping its output in a directory. */
  public static Result await(ProcessBuilder builder, Path directory) throws Exception {
    Path out = directory.resolve("out");
    Path err = directory.resolve("err");
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroy();
    }
    return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
  }
}
