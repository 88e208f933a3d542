package io.spoor.hdfs.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/** One run of the command line in this process. */
record CommandRun(int exit, byte[] bytes, String err) {
  static CommandRun of(String... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int exit = Main.run(new PrintStream(out), new PrintStream(err), words);
    return new CommandRun(exit, out.toByteArray(), err.toString(StandardCharsets.UTF_8));
  }

  String out() {
    return new String(bytes, StandardCharsets.UTF_8);
  }

  CommandRun succeeds() {
    assertThat(exit).as(err).isZero();
    return this;
  }

  void isRefused(String why) {
    assertThat(exit).isEqualTo(2);
    assertThat(bytes).isEmpty();
    assertThat(err).hasLineCount(1).startsWith("spoor: ").contains(why);
  }
}
