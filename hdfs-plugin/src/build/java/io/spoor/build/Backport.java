package io.spoor.build;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarInputStream;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * Makes the jar a multi-release one. Java 17 and later load the classes as javac wrote them, and
 * older ones load rewritten copies. The build fails on any use of the JDK that Java 8 cannot link.
 */
public final class Backport {
  private static final String MODERN = "META-INF/versions/17/";
  private static final String CLASS = ".class";

  private Backport() {}

  /** Rewrites the jar that the one argument names. */
  public static void main(String[] args) throws IOException {
    Path jar = Path.of(args[0]);
    Map<String, byte[]> entries = new TreeMap<>();
    Manifest manifest;
    try (JarInputStream in = new JarInputStream(Files.newInputStream(jar))) {
      manifest = Objects.requireNonNull(in.getManifest());
      for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
        entries.put(entry.getName(), in.readAllBytes());
      }
    }
    Map<String, byte[]> classes = new TreeMap<>();
    entries.forEach(
        (name, bytes) -> {
          if (name.endsWith(CLASS)) {
            classes.put(name.substring(0, name.length() - CLASS.length()), bytes);
          }
        });
    List<ClassNode> tooNew =
        classes.values().stream()
            .map(ClassIndex::parse)
            .filter(node -> node.version > Opcodes.V1_8)
            .toList();
    new ClassRewriter(new ClassIndex(classes), tooNew)
        .rewrite()
        .forEach((name, old) -> entries.put(MODERN + name + CLASS, entries.put(name + CLASS, old)));
    manifest.getMainAttributes().put(Attributes.Name.MULTI_RELEASE, "true");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        out.putNextEntry(new ZipEntry(entry.getKey()));
        out.write(entry.getValue());
      }
    }
  }
}
