package io.spoor.hdfs.internal.files;

import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;

/**
 * Where a command writes. A file is written whole or not at all; a pipe or device as bytes come.
 */
public interface Target {
  /** What is to be written. */
  interface Content {
    /** Writes all of it, or throws. */
    void writeTo(OutputStream out) throws IOException;
  }

  static Target of(Place place, boolean replace) {
    return new Named(place, replace);
  }

  /** Returns standard output. */
  static Target of(PrintStream standard) {
    // A PrintStream would hide a full disk.
    OutputStream checked =
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            standard.write(bytes, offset, length);
            if (standard.checkError()) {
              throw new IOException(
                  "standard output takes no more: its reader has left, or its disk is full");
            }
          }
        };
    return (limit, content) -> content.writeTo(checked);
  }

  /** Throws if this cannot be written, or is one of the places that the command reads. */
  default void check(List<Place> inputs) throws IOException {}

  /** Writes. If that makes a new file, its mode allows no more than the limit. */
  void write(int limit, Content content) throws IOException;

  /** A file, pipe or device that has a name. */
  record Named(Place place, boolean replace) implements Target {
    @Override
    public void check(List<Place> inputs) throws IOException {
      if (isDevice()) {
        return;
      }
      for (Place input : inputs) {
        if (place.isSameAs(input)) {
          throw new IOException(place + " is this command's own input: give another name");
        }
      }
      place.checkFree(replace);
      if (place.local().isPresent() && !place.parent().isDirectory()) {
        throw new FileNotFoundException("no directory " + place.parent());
      }
    }

    private boolean isDevice() throws IOException {
      return place.status().isPresent() && !place.isDirectory() && !place.isRegularFile();
    }

    @Override
    public void write(int limit, Content content) throws IOException {
      if (isDevice()) {
        try (OutputStream out = new FileOutputStream(place.local().orElseThrow().toFile())) {
          content.writeTo(out);
        }
      } else {
        try (AtomicFileWriter out = new AtomicFileWriter(place, limit)) {
          content.writeTo(out);
          out.commit(replace);
        }
      }
    }
  }
}
