package io.spoor.hdfs.internal.shards.format;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * The text that describes an archive. Its last line is a digest of the others.
 *
 * @param digests the SHA-256 of each whole shard
 */
public record Manifest(Geometry geometry, List<String> digests) {
  static final int MAX_BYTES = 256 << 10;

  private static final Pattern SEALED =
      Pattern.compile("(?s)(spoor-shards ([0-9]+)\n.*)check ([0-9a-f]{64})\n");
  private static final Pattern FIELDS =
      Pattern.compile("(?s)[^\n]*\ncode (\\S+)\nlength ([0-9]{1,18})\nsha256 ([0-9a-f]{64})\n.*");
  private static final Pattern SHARD = Pattern.compile("(?m)^shard-[0-9]{3} ([0-9a-f]{64})$");

  /** Returns nothing if the text is damaged, and throws if it is sound but of a later version. */
  public static Optional<Manifest> parse(String saved) throws IOException {
    String text = clean(saved);
    Matcher sealed = SEALED.matcher(text);
    if (!sealed.matches() || !digest(sealed.group(1)).equals(sealed.group(3))) {
      return Optional.empty();
    }
    if (!sealed.group(2).equals(String.valueOf(Geometry.VERSION))) {
      throw new IOException(
          "the manifest is of version " + sealed.group(2) + ", which needs a later Spoor");
    }
    Matcher fields = FIELDS.matcher(text);
    if (!fields.matches()) {
      return Optional.empty();
    }
    Geometry geometry = Geometry.of(fields);
    Manifest manifest =
        new Manifest(geometry, SHARD.matcher(text).results().map(line -> line.group(1)).toList());
    return Optional.of(manifest)
        .filter(m -> m.digests.size() == geometry.code().shards() && m.format().equals(text));
  }

  /** Undoes what editors do to line ends, blanks and blank lines. */
  private static String clean(String saved) {
    return saved
        .lines()
        .map(line -> line.replaceAll("[ \\t]+", " ").replaceAll("^ | $", ""))
        .filter(line -> !line.isEmpty())
        .map(line -> line + "\n")
        .collect(Collectors.joining());
  }

  String format() {
    StringBuilder text =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "spoor-shards %d\ncode %s\nlength %d\nsha256 %s\n",
                Geometry.VERSION,
                geometry.code().name(),
                geometry.length(),
                geometry.sha256()));
    for (int shard = 0; shard < digests.size(); shard++) {
      text.append(ArchiveDirectory.name(shard)).append(' ').append(digests.get(shard)).append('\n');
    }
    return text + "check " + digest(text.toString()) + "\n";
  }

  private static String digest(String text) {
    return DigestUtils.sha256Hex(text.getBytes(StandardCharsets.ISO_8859_1));
  }
}
