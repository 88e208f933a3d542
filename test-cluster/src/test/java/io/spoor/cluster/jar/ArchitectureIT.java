package io.spoor.cluster.jar;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who may use whom. docs/development.md has the same table. */
class ArchitectureIT {
  private static final String INTERNAL = "io.spoor.hdfs.internal.";
  private static final String HADOOP = "org.apache.hadoop..";
  private static final List<String> MODULES =
      List.of("codec", "repair-planner", "policies", "hdfs-plugin", "test-cluster");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .importPaths(
              MODULES.stream()
                  .map(module -> ProcessCluster.CHECKOUT.resolve(module + "/target/classes"))
                  .toList());

  /** From the top. A room may use only those on the floors below its own. */
  private static final List<List<String>> FLOORS =
      List.of(
          List.of("cli", "client"),
          List.of("scrub", "doctor", "install", "convert"),
          List.of("heal", "salvage", "drain", "status", "risk", "estimate", "shards"),
          List.of("move", "damage", "walk"),
          List.of("cluster"),
          List.of("node", "pacing"),
          List.of("copy"),
          List.of("rebuild", "helper"),
          List.of("aftercare", "courtesy"),
          List.of("stream", "ipc"),
          List.of("wire", "bridge", "evidence", "placement"),
          List.of("config", "metrics", "files"),
          List.of("text", "java8"));

  private static final String[] OUTSIDE =
      FLOORS.subList(0, FLOORS.indexOf(List.of("cluster")) + 1).stream()
          .flatMap(List::stream)
          .filter(room -> !room.equals("client"))
          .map(room -> INTERNAL + room + "..")
          .toArray(String[]::new);
  private static final String[] INSIDE =
      rooms("node", "pacing", "copy", "rebuild", "helper", "aftercare", "courtesy");

  @Test
  void eachRoomUsesOnlyThoseBelowIt() {
    List<String> above = new ArrayList<>();
    for (List<String> floor : FLOORS) {
      above.addAll(floor);
      for (String room : floor) {
        String[] forbidden =
            above.stream()
                .filter(other -> !other.equals(room))
                .map(other -> INTERNAL + other + "..")
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAnyPackage(INTERNAL + room + "..", room.equals("bridge") ? HADOOP : "none")
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(forbidden)
            .check(CLASSES);
      }
    }
    assertThat(CLASSES.getPackage("io.spoor.hdfs.internal").getSubpackages())
        .extracting(room -> room.getRelativeName())
        .containsExactlyInAnyOrderElementsOf(above);
  }

  @Test
  void theManualShowsTheseFloors() throws IOException {
    String page = Files.readString(ProcessCluster.CHECKOUT.resolve("docs/development.md"));
    assertThat(
            page.substring(page.indexOf("| Packages |"))
                .lines()
                .skip(2)
                .takeWhile(line -> line.startsWith("|"))
                .map(line -> List.of(line.split("\\|")[1].replaceAll("[` ]", "").split(","))))
        .containsExactlyElementsOf(FLOORS);
  }

  @Test
  void noPackageHasMoreThan2000Lines() throws IOException {
    Map<Path, Integer> lines = new HashMap<>();
    for (String module : MODULES) {
      try (Stream<Path> all =
          Files.walk(ProcessCluster.CHECKOUT.resolve(module + "/src/main/java"))) {
        for (Path file : all.filter(Files::isRegularFile).toList()) {
          lines.merge(file.getParent(), Files.readAllLines(file).size(), Integer::sum);
        }
      }
    }
    assertThat(lines)
        .isNotEmpty()
        .allSatisfy((room, count) -> assertThat(count).as("%s", room).isLessThanOrEqualTo(2000));
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("io.spoor.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  private static void forbid(String[] users, String... used) {
    noClasses()
        .that()
        .resideInAnyPackage(users)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(used)
        .check(CLASSES);
  }

  private static String[] rooms(String... names) {
    return Arrays.stream(names).map(name -> INTERNAL + name).toArray(String[]::new);
  }

  @Test
  void eachPartKeepsToItsJob() {
    forbid(
        new String[] {
          "io.spoor.internal.codec..", "io.spoor.internal.planner..", "io.spoor.internal.policy.."
        },
        HADOOP);
    noClasses()
        .that()
        .resideOutsideOfPackages(INTERNAL + "cli..", "io.spoor.cluster..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("picocli..")
        .check(CLASSES);
    forbid(OUTSIDE, INSIDE);
    // No daemon, and no other command, needs MapReduce.
    noClasses()
        .that()
        .resideOutsideOfPackages(INTERNAL + "convert.job", "io.spoor.cluster..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.hadoop.mapred*..", "org.apache.hadoop.yarn..")
        .check(CLASSES);
    slices()
        .matching(INTERNAL + "cli.(*)")
        .should()
        .notDependOnEachOther()
        .ignoreDependency(
            DescribedPredicate.alwaysTrue(),
            JavaClass.Predicates.resideInAPackage(INTERNAL + "cli.support"))
        .check(CLASSES);
    forbid(rooms("cli.support"), rooms("cli"));
    // The NameNode loads no part of a DataNode, and does no I/O for Spoor.
    forbid(rooms("pacing"), rooms("copy", "rebuild", "helper", "stream", "ipc", "files"));
    forbid(rooms("pacing"), "java.io..", "java.nio..", "java.net..");
    // Helpers know nothing of codes.
    forbid(
        rooms("helper"),
        "io.spoor.internal.codec",
        "io.spoor.internal.planner.search",
        "io.spoor.internal.policy");
    noClasses()
        .that()
        .resideInAnyPackage(rooms("wire"))
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Socket.class, InputStream.class, OutputStream.class, Files.class)
        .check(CLASSES);
    noClasses()
        .that()
        .resideOutsideOfPackage(INTERNAL + "java8..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(INTERNAL + "java8..")
        .check(CLASSES);
  }

  @Test
  void onlyTheBridgeTouchesHadoopsPrivateParts() {
    noClasses()
        .that()
        .resideOutsideOfPackages(INTERNAL + "bridge", HADOOP, "io.spoor.cluster..")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(AccessibleObject.class, java.lang.reflect.Field.class, Method.class)
        .orShould()
        .dependOnClassesThat()
        .haveNameMatching(
            "org\\.apache\\.hadoop\\.hdfs\\.server\\.datanode\\.erasurecode\\.(?!SpoorBridge).*")
        .check(CLASSES);
    // What runs outside a DataNode needs nothing of one.
    forbid(OUTSIDE, "org.apache.hadoop.hdfs.server.datanode..");
    forbid(rooms("stream", "ipc", "files"), "org.apache.hadoop.hdfs.server.datanode..");
  }

  @Test
  void allTimeComesFromTheTicker() {
    noClasses()
        .that()
        .resideInAnyPackage("io.spoor.hdfs..", HADOOP)
        .and()
        .haveNameNotMatching(Ticker.class.getName() + ".*")
        .should()
        .accessTargetWhere(
            DescribedPredicate.describe(
                "a clock",
                access ->
                    access
                        .getTarget()
                        .getFullName()
                        .matches(
                            "java\\.(lang\\.System\\.(nanoTime|currentTimeMillis)|lang\\.Thread\\.sleep|time\\.\\w+\\.now|util\\.concurrent\\.(TimeUnit\\.sleep|locks\\.LockSupport\\.parkNanos))\\(.*|.*\\.hadoop\\.util\\.Time\\.\\w*[nN]ow.*")))
        .check(CLASSES);
  }
}
