package io.spoor.cluster.jar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.cluster.support.LogLines;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.internal.policy.Task;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.util.ServicePlugin;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The finished jar, as Java 8 sees it and with parts of it broken. */
class JarIT {
  private static final String MODERN = "META-INF/versions/17/";
  private static final Map<String, byte[]> ENTRIES = new TreeMap<>();

  @BeforeAll
  static void read() throws IOException {
    try (ZipFile jar = new ZipFile(ProcessCluster.JAR.toFile())) {
      for (ZipEntry entry : Collections.list(jar.entries())) {
        ENTRIES.put(entry.getName(), jar.getInputStream(entry).readAllBytes());
      }
    }
  }

  private static List<String> classes() {
    return ENTRIES.keySet().stream()
        .filter(name -> name.endsWith(".class") && !name.startsWith(MODERN))
        .map(name -> name.substring(0, name.length() - 6).replace('/', '.'))
        .toList();
  }

  /** Returns a loader of the classes for Java 8, to which some are too new. */
  private static ClassLoader loader(Predicate<String> broken) {
    return new ClassLoader(JarIT.class.getClassLoader()) {
      @Override
      protected synchronized Class<?> loadClass(String name, boolean resolve)
          throws ClassNotFoundException {
        byte[] bytes = ENTRIES.get(name.replace('.', '/') + ".class");
        // The placement policy's base class links only in the loader of Hadoop's own policies.
        if (bytes == null || name.contains(".blockmanagement.")) {
          return super.loadClass(name, resolve);
        }
        if (broken.test(name)) {
          throw new UnsupportedClassVersionError(name);
        }
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : defineClass(name, bytes, 0, bytes.length);
      }
    };
  }

  @Test
  void everyClassHasACopyForJava8ThatPassesTheVerifier() throws ClassNotFoundException {
    ClassLoader loader = loader(name -> false);
    assertThat(classes()).hasSizeGreaterThan(500);
    for (String name : classes()) {
      assertThat(ENTRIES.get(name.replace('.', '/') + ".class")[7])
          .as(name)
          .isLessThanOrEqualTo((byte) 52);
      // Reflection links a class. Those in Hadoop's packages link only beside Hadoop's own.
      if (name.startsWith("io.spoor.") && !name.contains(".shaded.")) {
        assertThat(Class.forName(name, false, loader).getDeclaredMethods()).isNotNull();
      }
    }
    assertThat(Task.class.isRecord()).as("Java 17 loads what javac wrote").isTrue();
  }

  @Test
  void onlyTheTypesOfTheManualArePublicAndTheyNameNoInternalOne() throws ClassNotFoundException {
    List<Class<?>> visible = new ArrayList<>();
    for (String name : classes()) {
      if (!name.matches("org\\.apache\\..*|.*\\.(internal|shaded)\\..*")) {
        visible.add(Class.forName(name, false, JarIT.class.getClassLoader()));
      }
    }
    visible.removeIf(type -> !isVisible(type.getModifiers()));

    assertThat(visible)
        .extracting(Class::getName)
        .containsExactlyInAnyOrder(
            "io.spoor.hdfs.SpoorDataNodePlugin",
            "io.spoor.hdfs.SpoorPlacementPolicy",
            "io.spoor.hdfs.balanced.BalancedFiles",
            "io.spoor.hdfs.coder.BalancedCodec",
            "io.spoor.hdfs.coder.BalancedDecoder",
            "io.spoor.hdfs.coder.BalancedEncoder",
            "io.spoor.hdfs.coder.BrsCoderFactory",
            "io.spoor.hdfs.coder.RsCoderFactory");
    assertThat(visible.stream().flatMap(JarIT::signatures))
        .isNotEmpty()
        .noneMatch(signature -> signature.matches(".*\\.(internal|shaded)\\..*"));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static Stream<String> signatures(Class<?> type) {
    return Stream.of(
            Stream.concat(
                    Stream.of(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .map(Type::getTypeName),
            Stream.<Executable>concat(
                    Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(call -> isVisible(call.getModifiers()))
                .map(Executable::toGenericString),
            Stream.of(type.getFields()).map(Field::toGenericString))
        .flatMap(each -> each);
  }

  @Test
  void theNoticeNamesAllThatIsBundled() {
    String notice = new String(ENTRIES.get("META-INF/NOTICE"), StandardCharsets.UTF_8);
    assertThat(classes().stream().filter(name -> name.startsWith("io.spoor.shaded.")))
        .isNotEmpty()
        .allSatisfy(name -> assertThat(notice).containsIgnoringCase(name.split("\\.")[3]));
    assertThat(classes())
        .allMatch(name -> name.startsWith("io.spoor.") || name.contains(".Spoor"))
        .noneMatch(name -> name.startsWith("io.spoor.cluster") || name.contains(".build."));
  }

  @Test
  void hadoopsRegistryLoadsWhenNothingButTheFactoriesDoes() {
    ClassLoader loader = loader(name -> !name.endsWith("CoderFactory"));
    Map<String, RawErasureCoderFactory> factories = new HashMap<>();
    ServiceLoader.load(RawErasureCoderFactory.class, loader)
        .forEach(factory -> factories.put(factory.getCoderName(), factory));
    assertThat(factories).containsKeys("rs_java", "rs_spoor", "brs_spoor");
    ErasureCoderOptions options = new ErasureCoderOptions(6, 3);
    try (LogLines log = new LogLines("io.spoor")) {
      // On an exception, Hadoop goes on to its next coder.
      assertThatThrownBy(() -> factories.get("rs_spoor").createEncoder(options))
          .isInstanceOf(Exception.class);
      assertThatThrownBy(() -> factories.get("rs_spoor").createDecoder(options))
          .isInstanceOf(Exception.class);
      assertThat(log.lines).singleElement().asString().contains("cannot load");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "io.spoor.hdfs.internal",
        "io.spoor.internal.policy",
        "io.spoor.hdfs.internal.java8"
      })
  void aPluginThatCannotLoadSaysSoInOneLine(String broken) throws Exception {
    DataNode node = org.mockito.Mockito.mock(DataNode.class);
    org.mockito.Mockito.when(node.getConf()).thenReturn(new Configuration());
    Class<?> type =
        loader(name -> name.startsWith(broken)).loadClass(SpoorDataNodePlugin.class.getName());
    try (LogLines log = new LogLines("io.spoor");
        ServicePlugin plugin = (ServicePlugin) type.getConstructor().newInstance()) {
      plugin.start(node);
      assertThat(plugin.toString()).startsWith("Spoor");
      assertThat(log.lines).singleElement().asString().contains("runs as stock HDFS");
    }
  }
}
