package io.spoor.internal.planner.search;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Searched schemes, each filed under the standard shape of its case. Safe for many threads.
 *
 * <p>As text, a line is {@code REDUNDANCY LOST HELPERS : BITS CHECK...}. LOST and HELPERS are
 * points, two hex digits each, with {@code oo} for infinity. A CHECK is a polynomial's
 * coefficients, the constant first; its value at infinity is its last coefficient. A {@code #}
 * starts a comment line.
 */
public final class Catalogue {
  private static final Pattern LINE =
      Pattern.compile(
          "([1-9][0-9]?) ([0-9a-f]{0,62}oo) ([0-9a-f]{2,64}) : ([0-9]{1,3}) ([0-9a-f ]+)");

  private final Map<String, Entry> entries = new ConcurrentHashMap<>();

  private record Entry(int bits, String checks) {}

  /** Reads a catalogue. A line is checked for form here, and for truth when it is compiled. */
  public static Catalogue parse(String text) {
    Catalogue catalogue = new Catalogue();
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      if (line.isEmpty() || line.startsWith("#")) {
        continue;
      }
      Matcher parts = LINE.matcher(line);
      if (!parts.matches() || !hasEightChecksPerLoss(parts)) {
        throw new IllegalArgumentException("line " + (i + 1) + " of the catalogue is not a scheme");
      }
      catalogue.entries.put(
          line.substring(0, parts.end(3)),
          new Entry(Integer.parseInt(parts.group(4)), parts.group(5)));
    }
    return catalogue;
  }

  private static boolean hasEightChecksPerLoss(Matcher parts) {
    String[] checks = parts.group(5).split(" ", -1);
    int digits = 2 * Integer.parseInt(parts.group(1));
    return checks.length == 4 * parts.group(2).length()
        && Arrays.stream(checks).allMatch(check -> check.length() == digits);
  }

  /** Returns the name under which a case is filed, which equivalent cases share. */
  public static Optional<String> key(RepairCase repair) {
    return Search.applies(repair) ? Optional.of(new Frame(repair).shape().key()) : Optional.empty();
  }

  /** Returns what the scheme filed under a key costs. That is quicker than finding it. */
  public OptionalInt bits(String key) {
    Entry entry = entries.get(key);
    return entry == null ? OptionalInt.empty() : OptionalInt.of(entry.bits);
  }

  /** Returns the scheme on file for exactly these lost blocks and helpers. */
  public Optional<Scheme> find(RepairCase repair) {
    if (!Search.applies(repair)) {
      return Optional.empty();
    }
    Frame frame = new Frame(repair);
    Entry entry = entries.get(frame.shape().key());
    if (entry == null) {
      return Optional.empty();
    }
    byte[][] rows =
        Arrays.stream(entry.checks.split(" ")).map(HexFormat.of()::parseHex).toArray(byte[][]::new);
    Matrix coefficients =
        Matrix.of(Field.GF256, rows.length, repair.redundancy(), (row, i) -> rows[row][i] & 0xFF);
    return Optional.of(frame.toScheme(coefficients.times(frame.shape().powers())));
  }

  /** Files a scheme that a search found, unless one as cheap is there. */
  public void add(Scheme scheme) {
    Frame frame = new Frame(scheme.repair());
    Shape shape = frame.shape();
    int[] first = IntStream.range(0, shape.redundancy()).toArray();
    Matrix coefficients = frame.toValues(scheme).select(first).times(shape.interpolation());
    StringJoiner checks = new StringJoiner(" ");
    for (int row = 0; row < coefficients.rows(); row++) {
      checks.add(Shape.hex(Arrays.stream(coefficients.row(row)).boxed().toList()));
    }
    entries.merge(
        shape.key(),
        new Entry(scheme.bits(), checks.toString()),
        (old, fresh) -> fresh.bits < old.bits ? fresh : old);
  }

  /** Returns the text that {@link #parse} reads, in a fixed order. */
  public String format() {
    return entries.entrySet().stream()
        .map(e -> e.getKey() + " : " + e.getValue().bits + " " + e.getValue().checks + "\n")
        .sorted(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
        .collect(Collectors.joining());
  }
}
