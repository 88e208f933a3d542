package io.spoor.hdfs.internal.install;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * What installs have done to one configuration directory. docs/formats.md describes the file.
 *
 * @param wrapped the value of {@link Keys#WRAPPED} when the policy was named
 */
record Receipt(
    int version, List<Edit> edits, String wrapped, boolean madeFile, boolean madeFolder) {
  private static final String NAME = "spoor-install.json";
  private static final Receipt NONE = new Receipt(1, List.of(), "", false, false);
  private static final Gson JSON =
      new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();

  /**
   * One value, as the file's own text.
   *
   * @param key empty for the root element
   * @param was empty if the property was added
   */
  record Edit(String key, String was, String now) {
    /** Tells whether a value is still the one that was written, however it is indented. */
    boolean wrote(String value) {
      return value.replaceAll("\\s", "").equals(now.replaceAll("\\s", ""));
    }
  }

  static Path in(Path directory) {
    return directory.resolve(NAME);
  }

  static Receipt read(Path directory) throws IOException {
    Path file = in(directory);
    if (!Files.exists(file)) {
      return NONE;
    }
    try {
      Receipt found =
          JSON.fromJson(
              new String(Files.readAllBytes(file), StandardCharsets.UTF_8), Receipt.class);
      if (found != null && found.isWhole()) {
        return found;
      }
      throw new JsonParseException("a part is missing");
    } catch (JsonParseException e) {
      throw new IOException(
          file
              + " is damaged, or of a later release. If you remove it, uninstall leaves the limits as they are",
          e);
    }
  }

  private boolean isWhole() {
    return version == 1
        && wrapped != null
        && edits != null
        && edits.stream()
            .allMatch(
                edit -> edit != null && edit.key != null && edit.was != null && edit.now != null);
  }

  /** Adds an edit. One that changes what an earlier one wrote keeps the first text. */
  Receipt plus(Edit edit) {
    List<Edit> all = new ArrayList<>();
    String was = edit.was;
    for (Edit earlier : edits) {
      if (!earlier.key.equals(edit.key)) {
        all.add(earlier);
      } else if (earlier.wrote(edit.was)) {
        was = earlier.was;
      }
    }
    all.add(new Edit(edit.key, was, edit.now));
    return new Receipt(version, all, wrapped, madeFile, madeFolder);
  }

  Receipt wrapping(String policy) {
    return new Receipt(version, edits, policy, madeFile, madeFolder);
  }

  Receipt having(boolean file, boolean folder) {
    return new Receipt(version, edits, wrapped, madeFile || file, madeFolder || folder);
  }

  void save(SiteFile site) throws IOException {
    Twins.write(
        in(site.directory),
        site.model(),
        (JSON.toJson(this) + "\n").getBytes(StandardCharsets.UTF_8));
  }
}
