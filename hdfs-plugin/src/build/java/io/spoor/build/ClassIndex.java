package io.spoor.build;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/** The classes as Java 8 will see them: its own JDK, then the jar, then Hadoop. */
final class ClassIndex {
  /** The JDK keeps the API of older releases in folders named for them, one digit for each. */
  private static final Pattern JAVA_8 = Pattern.compile("[^/]*8[^/]*/[^/]+/(.+)\\.sig");

  private final Map<String, byte[]> files = new HashMap<>();
  private final Map<String, Optional<ClassNode>> parsed = new HashMap<>();

  /** The jar's classes are given by internal name. */
  ClassIndex(Map<String, byte[]> jar) throws IOException {
    try (ZipFile symbols = new ZipFile(System.getProperty("java.home") + "/lib/ct.sym")) {
      for (ZipEntry entry : Collections.list(symbols.entries())) {
        Matcher name = JAVA_8.matcher(entry.getName());
        if (name.matches()) {
          files.put(name.group(1), symbols.getInputStream(entry).readAllBytes());
        }
      }
    }
    if (!files.containsKey("java/lang/Object")) {
      throw new IOException("this JDK does not know the API of Java 8: build with JDK 17");
    }
    files.putAll(jar);
  }

  static ClassNode parse(byte[] bytes) {
    ClassNode node = new ClassNode();
    new ClassReader(bytes).accept(node, 0);
    return node;
  }

  Optional<ClassNode> find(String type) {
    return parsed.computeIfAbsent(type, name -> bytes(name).map(ClassIndex::parse));
  }

  private Optional<byte[]> bytes(String type) {
    if (files.containsKey(type) || type.startsWith("java/")) {
      return Optional.ofNullable(files.get(type));
    }
    try (InputStream in = ClassIndex.class.getResourceAsStream("/" + type + ".class")) {
      return in == null ? Optional.empty() : Optional.of(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a type and all that it extends or implements, the nearest first. */
  Stream<ClassNode> lineage(String type) {
    return find(type.startsWith("[") ? "java/lang/Object" : type).stream()
        .flatMap(
            node ->
                Stream.concat(
                    Stream.of(node),
                    Stream.concat(Stream.ofNullable(node.superName), node.interfaces.stream())
                        .map(name -> name.equals("java/lang/Record") ? "java/lang/Object" : name)
                        .flatMap(this::lineage)));
  }

  /** Returns the access flags of a field or method that a type has or inherits. */
  OptionalInt access(String type, String name, String descriptor) {
    // These take arguments of any types.
    if (type.equals("java/lang/invoke/MethodHandle") && name.equals("invokeExact")) {
      return OptionalInt.of(Opcodes.ACC_PUBLIC);
    }
    return lineage(type)
        .limit(name.equals("<init>") ? 1 : Long.MAX_VALUE)
        .flatMapToInt(
            node ->
                IntStream.concat(
                    node.methods.stream()
                        .filter(m -> m.name.equals(name) && m.desc.equals(descriptor))
                        .mapToInt(m -> m.access),
                    node.fields.stream()
                        .filter(f -> f.name.equals(name) && f.desc.equals(descriptor))
                        .mapToInt(f -> f.access)))
        .findFirst();
  }
}
