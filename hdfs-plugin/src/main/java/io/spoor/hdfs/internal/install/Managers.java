package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.text.Figures;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells a site file that a configuration manager would write again, and so undo an edit. */
final class Managers {
  private static final Pattern TOOL =
      Pattern.compile(
          "(?i)(?<![a-z])(ambari|ansible|cfengine|chef|cloudera|helm|juju|puppet|salt(stack)?|terraform)(?![a-z])");
  private static final Pattern CLAIM =
      Pattern.compile("(?i)managed|generated|maintained|controlled|overwritten|do not|don't");

  /** At the head of a file these count without the name of a tool. */
  private static final Pattern BANNER =
      Pattern.compile(
          "(?i)managed (by|with|via)|generated (by|from|automatically)|auto(matically)?[- ]?generated|(do not|don't) edit|be overwritten");

  /** Ambari writes no banner. */
  private static final Path AMBARI = Path.of("/etc/ambari-agent");

  private Managers() {}

  /**
   * Returns what shows that a manager owns the file, if anything does.
   *
   * @param real the file, past all links
   */
  static Optional<String> sign(Path real, SiteText text, Predicate<Path> exists) {
    String place = real.toString();
    if (place.matches(".*/\\.\\.[0-9]{4}_[^/]*/.*")) {
      return Optional.of("it is mounted from a ConfigMap");
    }
    if (place.matches("/(etc/hadoop|usr/(hdp|odp|bigtop))/.*") && exists.test(AMBARI)) {
      return Optional.of("this host has " + AMBARI);
    }
    return Stream.concat(
            flat(text.comments(true)).filter(comment -> BANNER.matcher(comment).find()),
            flat(text.comments(false))
                .filter(comment -> TOOL.matcher(comment).find() && CLAIM.matcher(comment).find()))
        .findFirst()
        .map(comment -> "a comment says '" + Figures.shortened(comment) + "'");
  }

  private static Stream<String> flat(List<String> comments) {
    return comments.stream()
        .map(comment -> comment.replaceAll("[\\s#*]+", " ").strip())
        // A property that is commented out, or its description, says nothing of the file.
        .filter(comment -> !comment.contains("<property"));
  }
}
