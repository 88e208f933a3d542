package io.spoor.hdfs.internal.scrub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.walk.Walk;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScrubStateTest {
  /** Version 1 of the format: this text must always load. */
  private static final String GOLDEN =
      """
      {"version":1,"job":["hdfs://nn","/a"],"sinceMillis":5,"position":{"inSnapshot":false,"path":"/a/f","group":2},"passed":7,\
      "report":{"groups":3,"diskBytes":9,"networkBytes":1,"findings":[{"file":"/a/f","state":"wrong","block":"blk_1","index":4,"node":"n","detail":"d"}],\
      "counts":{"wrong":1},"leftOut":{"older":2},"wrongDataFiles":["/a/f"],"heals":[{"file":"/a/f","block":"blk_1","index":4,"outcome":"healed","detail":"q"}]}}
      """;

  private static final ScrubState FRESH =
      new ScrubState(
          1, List.of("hdfs://nn", "/a"), 0, ScrubState.Position.START, 0, ScrubReport.empty());

  @TempDir Path directory;

  private Place place(String text) throws IOException {
    Path file = Files.writeString(directory.resolve("state"), text);
    return new Place(
        FileSystem.getLocal(new Configuration()), new org.apache.hadoop.fs.Path(file.toUri()));
  }

  @Test
  void theFormatIsPinned() throws IOException {
    ScrubState state = ScrubState.load(place(GOLDEN), FRESH);
    assertThat(state.position()).isEqualTo(new ScrubState.Position(false, "/a/f", 2));
    state.save(place(""));
    assertThat(directory.resolve("state"))
        .hasBinaryContent(GOLDEN.getBytes(StandardCharsets.UTF_8));
    assertThat(ScrubState.load(place(""), FRESH)).isSameAs(FRESH);
  }

  /** A run goes on only from a state whose job reads the same. */
  @Test
  void theJobIsPinned() {
    ScrubOptions options =
        new ScrubOptions(
            List.of(new org.apache.hadoop.fs.Path("/a"), new org.apache.hadoop.fs.Path("/b*")),
            1,
            2,
            "7d",
            Optional.empty(),
            Optional.empty(),
            Optional.of(new org.apache.hadoop.fs.Path("/q")),
            false,
            false,
            false,
            Walk.USUAL);
    assertThat(ScrubState.job(URI.create("hdfs://nn"), options))
        .containsExactly("hdfs://nn", "/a", "/b*", "since=7d", "heal=true");
  }

  @Test
  void anotherFileIsRefusedAndKept() {
    for (String text :
        List.of(
            "my notes",
            "{}",
            GOLDEN.substring(0, 99),
            GOLDEN.replace("\"path\":\"/a/f\",", ""),
            GOLDEN.replace(",\"group\":2", ""),
            GOLDEN.replace("\"passed\":7,", ""),
            GOLDEN.replace("\"wrongDataFiles\":[\"/a/f\"]", "\"wrongDataFiles\":[null]"),
            GOLDEN.replace("\"counts\":{\"wrong\":1},", ""),
            GOLDEN.replace("\"state\":\"wrong\",", ""),
            GOLDEN.replace(":1,\"job", ":2,\"job"),
            GOLDEN.replace("\"state\":\"wrong\"", "\"state\":\"odd\""),
            GOLDEN.replace("{\"wrong\":1}", "{\"odd\":1}"),
            GOLDEN.replace("nn", "other"))) {
      assertThatThrownBy(() -> ScrubState.load(place(text), FRESH))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("the state of");
    }
  }
}
