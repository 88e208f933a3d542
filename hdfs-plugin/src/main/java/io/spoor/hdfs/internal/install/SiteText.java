package io.spoor.hdfs.internal.install;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.thirdparty.com.google.common.collect.Lists;

/**
 * Edits the text of a site file that Hadoop has found well-formed. An XML library would write the
 * whole file anew, in its own layout. This only finds places: what the text means is always asked
 * of Hadoop, before an edit and after it.
 */
record SiteText(String text) {
  private static final String QUOTED = "\"[^\"]*+\"|'[^']*+'";
  private static final String COMMENT = "(?s)<!--.*?-->";

  /** A comment, a CDATA section, an instruction, a declaration, or a tag with its local name. */
  private static final Pattern MARKUP =
      Pattern.compile(
          COMMENT
              + "|<!\\[CDATA\\[.*?]]>|<\\?.*?\\?>"
              + ("|<!(?:" + QUOTED + "|[^\"'>\\[]++)*+[>\\[]")
              + ("|<(/?)(?:[^\\s/>:]++:)?([^\\s/>]++)(?:" + QUOTED + "|[^\"'>]++)*+>"));

  private static final Pattern ATTRIBUTE = Pattern.compile("([^\\s=<]+)\\s*=\\s*(" + QUOTED + ")");

  /** What opens a value, its content, and what closes it. An empty element does not match. */
  private static final Pattern VALUE =
      Pattern.compile("(?s)(<[^>]*[^/>]>|[^<\"']*[\"'])(.*)(</[^>]*>|[\"'])");

  private record Tag(String name, boolean opens, boolean closes, int start, int end) {}

  /**
   * One property of this very file.
   *
   * @param at where its value begins
   * @param value the whole element or attribute, or empty if it has neither
   */
  record Property(String key, int start, int end, int at, String value) {
    String content() {
      Matcher parts = VALUE.matcher(value);
      return parts.matches() ? parts.group(2) : "";
    }

    /** Hadoop passes over an empty element, so that an earlier value holds. */
    boolean counts() {
      return !value.startsWith("<") || !plain(content()).isEmpty();
    }

    /** Returns the value with another content. */
    String edited(UnaryOperator<String> edit) {
      Matcher parts = VALUE.matcher(value);
      return parts.matches()
          ? parts.group(1) + edit.apply(parts.group(2)) + parts.group(3)
          : element(edit.apply(""));
    }
  }

  static String element(String content) {
    return "<value>" + content + "</value>";
  }

  /** Returns the edit that puts some text in place of a content, and keeps its comments. */
  static UnaryOperator<String> becomes(String text) {
    String escaped =
        text.replace("&", "&amp;")
            .replace("<", "&lt;")
            .replace("\"", "&quot;")
            .replace("'", "&apos;");
    return content ->
        escaped
            + Pattern.compile(COMMENT)
                .matcher(content)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.joining());
  }

  private static String plain(String content) {
    return content.replaceAll(COMMENT + "|<!\\[CDATA\\[|]]>", "");
  }

  private List<Tag> tags() {
    return MARKUP
        .matcher(text)
        .results()
        .filter(found -> found.group(2) != null)
        .map(
            found -> {
              boolean opens = found.group(1).isEmpty();
              boolean closes = !opens || found.group().endsWith("/>");
              return new Tag(found.group(2), opens, closes, found.start(), found.end());
            })
        .toList();
  }

  /** Returns the comments: all of them, or those before the first property. */
  List<String> comments(boolean headOnly) {
    int end =
        properties().stream()
            .filter(any -> headOnly)
            .mapToInt(Property::start)
            .findFirst()
            .orElse(text.length());
    return MARKUP
        .matcher(text)
        .results()
        .filter(found -> found.start() < end && found.group().startsWith("<!--"))
        .map(found -> text.substring(found.start() + 4, found.end() - 3))
        .toList();
  }

  /** Those in the fallback of an include are left out, since they hold only at times. */
  private List<Property> properties() {
    List<Tag> tags = tags();
    List<Property> all = new ArrayList<>();
    int includes = 0;
    for (int i = 0; i < tags.size(); i++) {
      Tag tag = tags.get(i);
      if (tag.name.equals("include")) {
        includes += (tag.opens ? 1 : 0) - (tag.closes ? 1 : 0);
      } else if (tag.name.equals("property") && tag.opens && includes == 0) {
        all.add(property(tags.subList(i, tags.size())));
      }
    }
    return all;
  }

  private Property property(List<Tag> tags) {
    String key = "";
    String value = "";
    int at = 0;
    Matcher attribute = ATTRIBUTE.matcher(text).region(tags.get(0).start, tags.get(0).end);
    while (attribute.find()) {
      if (attribute.group(1).equals("name")) {
        key = attribute.group(2).replaceAll("^.|.$", "");
      } else if (attribute.group(1).equals("value")) {
        at = attribute.start();
        value = attribute.group();
      }
    }
    int next = 0;
    while (!(tags.get(next).closes && tags.get(next).name.equals("property"))) {
      Tag tag = tags.get(next++);
      Tag last = tag.closes ? tag : tags.get(next);
      if (tag.name.equals("name") && !tag.closes) {
        key = plain(text.substring(tag.end, last.start)).strip();
      } else if (tag.name.equals("value") && tag.opens) {
        at = tag.start;
        value = text.substring(at, last.end);
      }
    }
    return new Property(
        key.equals(Keys.OLD_STREAMS) ? Keys.STREAMS : key,
        tags.get(0).start,
        tags.get(next).end,
        at,
        value);
  }

  /** Returns the properties that have a key and a place for its value, the last one first. */
  List<Property> all(String key) {
    return Lists.reverse(
        properties().stream()
            .filter(each -> each.key.equals(key) && !each.value.isEmpty())
            .toList());
  }

  /** Returns the property that Hadoop goes by, or else an empty one that can be filled. */
  Optional<Property> find(String key) {
    List<Property> all = all(key);
    return Stream.concat(all.stream().filter(Property::counts), all.stream()).findFirst();
  }

  SiteText with(Property property, String value) {
    return splice(property.at, property.at + property.value.length(), value);
  }

  /** Takes back exactly what {@link #plus} adds. */
  SiteText without(Property property) {
    return splice(property.start - lead(property.start).length(), property.end, "");
  }

  /** Adds a property at the end, laid out like the last one. The root must have an end tag. */
  SiteText plus(String key, String value) {
    List<Tag> tags = tags();
    List<Property> others = properties();
    String outer = newline() + "  ";
    String inner = outer + "  ";
    if (!others.isEmpty()) {
      Property model = others.get(others.size() - 1);
      outer = lead(model.start);
      inner = lead(model.at);
    }
    int at = tags.get(tags.size() - 1).start;
    while (Character.isWhitespace(text.charAt(at - 1))) {
      at--;
    }
    return splice(
        at,
        at,
        (outer + "<property>")
            + (inner + "<name>" + key + "</name>" + inner + value)
            + ((inner.isEmpty() ? "" : outer) + "</property>"));
  }

  boolean isConfiguration() {
    return tags().get(0).name.equals("configuration");
  }

  /** Returns the root, if it is a single tag that closes itself. */
  Optional<String> closedRoot() {
    Tag root = tags().get(0);
    return root.closes ? Optional.of(text.substring(root.start, root.end)) : Optional.empty();
  }

  /** Returns such a root as a pair of tags. */
  String opened(String root) {
    return root.replaceAll("\\s*/>$", ">") + newline() + "</configuration>";
  }

  /** Replaces the root element, if it is just as given. */
  SiteText withRoot(String old, String root) {
    int at = tags().get(0).start;
    return text.startsWith(old, at) ? splice(at, at + old.length(), root) : this;
  }

  private String newline() {
    return text.contains("\r\n") ? "\r\n" : "\n";
  }

  /** Returns the line break and the indent before a place, or nothing if no line begins there. */
  private String lead(int place) {
    int at = place;
    while (at > 0 && (text.charAt(at - 1) == ' ' || text.charAt(at - 1) == '\t')) {
      at--;
    }
    if (text.startsWith("\r\n", at - 2)) {
      return text.substring(at - 2, place);
    }
    return text.startsWith("\n", at - 1) || text.startsWith("\r", at - 1)
        ? text.substring(at - 1, place)
        : "";
  }

  private SiteText splice(int from, int to, String put) {
    return new SiteText(text.substring(0, from) + put + text.substring(to));
  }
}
