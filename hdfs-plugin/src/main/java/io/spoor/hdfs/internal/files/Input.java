package io.spoor.hdfs.internal.files;

import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What a command reads: a file, a pipe or standard input.
 *
 * @param place empty for standard input
 */
public record Input(Optional<Place> place) {
  public static final Input STANDARD = new Input(Optional.empty());

  /** Returns the input at a place, or throws if there is none. */
  public static Input of(Place place) throws IOException {
    if (place.status().isEmpty()) {
      throw new FileNotFoundException(place + ": no such file");
    }
    if (place.isDirectory()) {
      throw new IOException(place + " is a directory: give a file, such as a tar of it");
    }
    return new Input(Optional.of(place));
  }

  /** Returns the place, if it can be read twice. */
  public Optional<Place> file() throws IOException {
    return place.isPresent() && place.get().isRegularFile() ? place : Optional.empty();
  }

  /** Returns the length, or -1 if only reading will tell. */
  public long length() throws IOException {
    return file().isPresent() ? place.orElseThrow().status().orElseThrow().getLen() : -1;
  }

  /** Returns the most that the mode of a file made from this may allow. */
  public int limit() throws IOException {
    if (file().isPresent()) {
      return Modes.limitOf(place.orElseThrow());
    }
    Path redirected = Path.of("/dev/stdin");
    return place.isEmpty() && Files.isRegularFile(redirected)
        ? Modes.limitOf(redirected)
        : Modes.ANYONE;
  }

  public InputStream open() throws IOException {
    if (place.isEmpty()) {
      return System.in;
    }
    Optional<Path> local = place.get().local();
    return local.isPresent() ? new FileInputStream(local.get().toFile()) : place.get().open();
  }
}
