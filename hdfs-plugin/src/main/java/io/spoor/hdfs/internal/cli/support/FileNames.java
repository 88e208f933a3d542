package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Target;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * Turns the names on a command line into files, with the habits of cp and hdfs dfs. A name is a
 * URI, a path, a glob, or a dash for standard input or output.
 */
public record FileNames(HadoopOptions hadoop, Console console, Side side) {
  public static final String STANDARD = "-";

  /** Where a name without a scheme lies. */
  enum Side {
    LOCAL,
    DEFAULT_FILE_SYSTEM
  }

  /** Returns the path of a name that is meant for the cluster. */
  public static Path path(String name) {
    return path(name, Side.DEFAULT_FILE_SYSTEM);
  }

  private static Path path(String name, Side side) {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("a path cannot be empty");
    }
    if (name.equals(STANDARD)) {
      throw new IllegalArgumentException(
          "'-' means standard input or output, which will not do here: write ./- for that name");
    }
    if (name.matches("(?s)[a-zA-Z][a-zA-Z0-9+.-]*:/.*")) {
      return new Path(name.matches("[^/]*//[^/]*") ? name + "/" : name);
    }
    // Hadoop would take what comes before a colon for a scheme.
    return side == Side.LOCAL ? new Path(new File(name).toURI()) : new Path(null, null, name);
  }

  public static List<Path> paths(List<String> names) {
    return names.stream().map(FileNames::path).toList();
  }

  public Place place(String name) throws IOException {
    Path path = hadoop.real(path(name, side));
    return new Place(hadoop.connect(path), path);
  }

  /**
   * A name is a glob only if nothing has that very name. One that matches nothing stays as it is.
   */
  public List<Place> matches(String name) throws IOException {
    Place place = place(name);
    FileStatus[] found =
        name.matches("(?s).*[*?\\[{].*") && place.status().isEmpty()
            ? place.fs().globStatus(place.path())
            : null;
    return found == null || found.length == 0
        ? List.of(place)
        : Arrays.stream(found).map(status -> new Place(place.fs(), status.getPath())).toList();
  }

  public Place only(String name) throws IOException {
    List<Place> found = matches(name);
    if (found.size() > 1) {
      throw new IOException(
          "'%s' matches %d names, and one is wanted here".formatted(name, found.size()));
    }
    return found.get(0);
  }

  public Input input(String name) throws IOException {
    return name.equals(STANDARD) ? Input.STANDARD : Input.of(only(name));
  }

  public List<Input> inputs(List<String> names) throws IOException {
    List<Input> inputs = new ArrayList<>();
    for (String name : names) {
      if (name.equals(STANDARD)) {
        inputs.add(Input.STANDARD);
        continue;
      }
      for (Place place : matches(name)) {
        inputs.add(Input.of(place));
      }
    }
    return inputs;
  }

  public static boolean isStandardOutput(String name) {
    return name.equals(STANDARD) || name.matches("/dev/(stdout|fd/1)");
  }

  /** Returns the file of a name, or the one inside if that is a directory. */
  public Place destination(String name, String inside) throws IOException {
    Place place = place(name);
    if (place.isDirectory()) {
      return place.child(inside);
    }
    if (name.endsWith("/") || name.endsWith("/.")) {
      throw new FileNotFoundException("no directory " + place + ": create it first");
    }
    return place;
  }

  /**
   * The same as a target. If that is standard output, messages go to standard error from now on.
   */
  public Target target(String name, String inside, boolean replace) throws IOException {
    return isStandardOutput(name)
        ? Target.of(console.takeOutput())
        : Target.of(destination(name, inside), replace);
  }

  /** Throws if two of some files would get one name. */
  public static void checkDistinct(List<String> names) throws IOException {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new IOException(
            "two of the files are named " + name + ", and one would replace the other");
      }
    }
  }
}
