package io.spoor.hdfs.internal.cli.support;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.apache.commons.text.similarity.LevenshteinDistance;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/**
 * Says what a mistyped command line was probably meant to be. picocli's own suggestions do not
 * serve: it offers commands for any word that shares two letters, and options by their first two.
 */
public final class Mistakes {
  private Mistakes() {}

  public static String describe(ParameterException e) {
    CommandLine command = e.getCommandLine();
    List<String> unmatched = command.getUnmatchedArguments();
    return unmatched.isEmpty() ? Output.error(e) : describe(command, unmatched.get(0));
  }

  public static String describe(CommandLine command, String word) {
    return describe(
        command.getCommandSpec().qualifiedName(),
        word,
        command.getCommandSpec().optionsMap().keySet(),
        commands(command));
  }

  public static String describe(
      String name, String word, Collection<String> options, Collection<String> commands) {
    boolean option = word.matches("-.+");
    if (!option && commands.isEmpty()) {
      return "spoor: '%s' is one argument too many: see '%s --help'"
          .formatted(Output.safe(word), name);
    }
    return "spoor: %s has no %s '%s': %s"
        .formatted(
            "'" + name + "'",
            option ? "option" : "command",
            Output.safe(word),
            nearest(word.replaceAll("=.*", ""), option ? options : commands)
                .map(meant -> "did you mean " + meant + "?")
                .orElse("see '" + name + " --help'"));
  }

  /** Also offers the commands one level down, since people leave out "shards". */
  private static List<String> commands(CommandLine parent) {
    List<String> names = new ArrayList<>(parent.getSubcommands().keySet());
    parent
        .getSubcommands()
        .forEach(
            (name, child) ->
                child.getSubcommands().keySet().forEach(inner -> names.add(name + " " + inner)));
    return names;
  }

  private static Optional<String> nearest(String word, Collection<String> names) {
    String typed = bare(word);
    ToIntFunction<String> far =
        name ->
            typed.length() > 2 && bare(name).startsWith(typed) && !bare(name).equals(typed)
                ? 1
                : distance(typed, bare(name));
    return names.stream()
        .filter(name -> far.applyAsInt(name) <= Math.min(2, typed.length() / 3))
        .min(Comparator.comparingInt(far));
  }

  private static String bare(String name) {
    return name.replaceAll("^(-+|.* )", "").toLowerCase(Locale.ROOT);
  }

  /** Counts the letters that are added, dropped, changed or swapped with a neighbour. */
  private static int distance(String a, String b) {
    LevenshteinDistance edits = LevenshteinDistance.getDefaultInstance();
    int least = edits.apply(a, b);
    for (int i = 1; i < a.length(); i++) {
      String swapped = a.substring(0, i - 1) + a.charAt(i) + a.charAt(i - 1) + a.substring(i + 1);
      least = Math.min(least, 1 + edits.apply(swapped, b));
    }
    return least;
  }
}
