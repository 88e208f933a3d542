package io.spoor.hdfs.internal.files;

import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Optional;

/**
 * Where a command writes. A file is written whole or not at all; a pipe or device as bytes come.
 */
public final class Target {
  private final Optional<Place> place;
  private final boolean replace;
  private final Optional<PrintStream> standard;

  /** What is to be written. */
  public interface Content {
    /** Writes all of it, or throws. */
    void writeTo(OutputStream out) throws IOException;
  }

  private Target(Optional<Place> place, boolean replace, Optional<PrintStream> standard) {
    this.place = place;
    this.replace = replace;
    this.standard = standard;
  }

  /** Returns the target at a place. */
  public static Target of(Place place, boolean replace) {
    return new Target(Optional.of(place), replace, Optional.empty());
  }

  /** Returns standard output. */
  public static Target of(PrintStream standard) {
    return new Target(Optional.empty(), false, Optional.of(standard));
  }

  /** Throws if this cannot be written, or is one of the places that the command reads. */
  public void check(List<Place> inputs) throws IOException {
    if (place.isEmpty() || isDevice()) {
      return;
    }
    for (Place input : inputs) {
      if (place.get().isSameAs(input)) {
        throw new IOException(place.get() + " is this command's own input: give another name");
      }
    }
    place.get().checkFree(replace);
    if (place.get().local().isPresent() && !place.get().parent().isDirectory()) {
      throw new FileNotFoundException("no directory " + place.get().parent());
    }
  }

  private boolean isDevice() throws IOException {
    Place at = place.orElseThrow();
    return at.status().isPresent() && !at.isDirectory() && !at.isRegularFile();
  }

  /** Writes. If that makes a new file, its mode allows no more than the limit. */
  public void write(int limit, Content content) throws IOException {
    if (standard.isPresent()) {
      content.writeTo(new Checked(standard.get()));
    } else if (isDevice()) {
      try (OutputStream out =
          new FileOutputStream(place.orElseThrow().local().orElseThrow().toFile())) {
        content.writeTo(out);
      }
    } else {
      try (AtomicFileWriter out = new AtomicFileWriter(place.orElseThrow(), limit)) {
        content.writeTo(out);
        out.commit(replace);
      }
    }
  }

  /** A PrintStream would hide a full disk. */
  private static final class Checked extends OutputStream {
    private final PrintStream out;

    Checked(PrintStream out) {
      this.out = out;
    }

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
      if (out.checkError()) {
        throw new IOException(
            "standard output takes no more: its reader has left, or its disk is full");
      }
    }
  }
}
