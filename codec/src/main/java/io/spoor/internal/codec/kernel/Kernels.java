package io.spoor.internal.codec.kernel;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the back ends that work here, once, and says so in one line if only Java does. */
final class Kernels {
  private static final Logger LOG = LoggerFactory.getLogger(Kernel.class);
  private static final String LIBRARY = "libspoor-linux-" + System.getProperty("os.arch") + ".so";

  /** A system property: the names of native back ends not to use, separated by commas. */
  private static final String DISABLE = "spoor.native.disable";

  /** A system property: where to unpack the library, if the temporary directory is noexec. */
  private static final String DIRECTORY = "spoor.native.dir";

  static final List<Kernel> AVAILABLE = find(LIBRARY, LOG::warn);

  private Kernels() {}

  static List<Kernel> find(String library, Consumer<String> warning) {
    List<Kernel> kernels = new ArrayList<>();
    try {
      load(library);
      List<String> off =
          List.of(
              System.getProperty(DISABLE, "").strip().toLowerCase(Locale.ROOT).split("[\\s,]+"));
      for (NativeKernel kernel : NativeKernel.ALL) {
        if (kernel.supported() && !off.contains(kernel.name())) {
          selfTest(kernel);
          kernels.add(kernel);
        }
      }
      if (kernels.isEmpty()) {
        throw new IOException(
            "this processor has no instruction set that the library uses, or "
                + DISABLE
                + " lists all");
      }
    } catch (IOException | LinkageError | RuntimeException e) {
      kernels.clear();
      warning.accept("Spoor uses its plain Java kernel, which is slower: " + e);
    }
    kernels.add(new JavaKernel());
    return List.copyOf(kernels);
  }

  private static void load(String library) throws IOException {
    try (InputStream bundled = Kernels.class.getResourceAsStream(library)) {
      if (bundled == null || !"Linux".equals(System.getProperty("os.name"))) {
        throw new IOException(
            "this jar has no "
                + library
                + "; build it on x86-64 or aarch64 Linux with a C compiler");
      }
      // Written in place, so that the file keeps the owner-only mode it was created with.
      Path copy =
          Files.createTempFile(
              Path.of(System.getProperty(DIRECTORY, System.getProperty("java.io.tmpdir"))),
              "libspoor",
              ".so");
      try {
        Files.write(copy, bundled.readAllBytes());
        System.load(copy.toAbsolutePath().toString());
      } finally {
        Files.delete(copy);
      }
    }
  }

  /** Guards against a compiler or an emulated processor that gets an instruction wrong. */
  private static void selfTest(Kernel kernel) throws IOException {
    int length = 397;
    byte[] input = new byte[length];
    new Random(1).nextBytes(input);
    for (int count = 1; count <= Pass.MAX_OUTPUTS; count++) {
      Matrix factors = Matrix.of(Field.GF256, 1, count, (row, column) -> 83 + 41 * column);
      ByteBuffer[] outputs = new ByteBuffer[count];
      Arrays.setAll(outputs, i -> ByteBuffer.allocate(length));
      kernel
          .compile(Transform.of(factors))
          .run(new ByteBuffer[] {ByteBuffer.wrap(input)}, outputs, length);
      for (int i = 0; i < count * length; i++) {
        int expected = Field.GF256.multiply(factors.get(0, i / length), input[i % length] & 0xFF);
        if (outputs[i / length].get(i % length) != (byte) expected) {
          throw new IOException("the " + kernel.name() + " kernel failed its self-test");
        }
      }
    }
  }
}
