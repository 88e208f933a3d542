package io.spoor.hdfs.internal.shards.format;

import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.LinearCode;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.curve.CurveCode;
import io.spoor.internal.codec.curve.Hermitian;
import io.spoor.internal.codec.curve.Tower;
import io.spoor.internal.codec.folded.FoldedCode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The code of an archive. A stripe's message is k cells and its word is n; each cell is {@code
 * fold} rows, and a row is one position of the linear code.
 *
 * @param name KIND:N,K
 * @param encoding word = message * encoding
 */
public record ShardCode(
    String name, LinearCode linear, Matrix encoding, Optional<FoldedCode> folded) {
  /** A transform holds eight slices for each of this many shards. */
  private static final int MAX_SHARDS = 512;

  private static final Pattern NAME = Pattern.compile("([a-z]+):([0-9]{1,6}),([0-9]{1,6})");

  /** Builds the code of a name, or throws {@link IllegalArgumentException}. */
  public static ShardCode parse(String text) {
    Matcher parts = NAME.matcher(text.replaceAll("\\s", "").toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is no code: write KIND:N,K, such as hermitian:64,40");
    }
    String kind = parts.group(1);
    int n = Integer.parseInt(parts.group(2));
    int k = Integer.parseInt(parts.group(3));
    String name = kind + ":" + n + "," + k;
    int longest =
        switch (kind) {
          case "hermitian" -> MAX_SHARDS;
          case "tower" -> 192;
          case "folded" -> 255;
          case "rs", "balanced" -> 256;
          default ->
              throw new IllegalArgumentException(
                  "no code of kind '" + kind + "': use hermitian, tower, folded, rs or balanced");
        };
    if (k < 1 || k >= n || n > longest) {
      throw new IllegalArgumentException(
          "%s is no code: N shards of which K are data need 0 < K < N <= %d"
              .formatted(name, longest));
    }
    return build(name, kind, n, k);
  }

  /** Each takes the smallest field or level that has n points, since that has the least genus. */
  private static ShardCode build(String name, String kind, int n, int k) {
    Optional<FoldedCode> folded =
        kind.equals("folded") ? Optional.of(FoldedCode.of(n, k)) : Optional.empty();
    LinearCode linear =
        switch (kind) {
          case "hermitian" ->
              new CurveCode(new Hermitian(Field.of(n <= 8 ? 4 : n <= 64 ? 16 : 256)), n, k);
          case "tower" -> new CurveCode(new Tower(n <= 12 ? 1 : n <= 48 ? 2 : 3), n, k);
          case "folded" -> folded.orElseThrow().unfolded();
          default -> (n <= 16 ? CodeFamily.BRS : CodeFamily.RS).code(k, n - k);
        };
    return new ShardCode(
        name,
        linear,
        kind.equals("balanced")
            ? BalancedCode.of((ReedSolomonCode) linear).generator()
            : linear.generator(),
        folded);
  }

  public int fold() {
    return folded.map(FoldedCode::fold).orElse(1);
  }

  /** Returns n. */
  public int shards() {
    return linear.length() / fold();
  }

  /** Returns k. */
  public int dataShards() {
    return linear.dimension() / fold();
  }

  /** Returns how many shards may be missing or damaged, whichever they are. */
  public int sureLosses() {
    return linear.sureLosses() / fold();
  }

  /** Returns the first k of some shards that determine the rest, if there are such. */
  public Optional<List<Integer>> enough(List<Integer> shards) {
    if (linear instanceof CurveCode) {
      return linear.informationSet(shards);
    }
    return shards.size() < dataShards()
        ? Optional.empty()
        : Optional.of(List.copyOf(shards.subList(0, dataShards())));
  }

  public int[] rows(List<Integer> shards) {
    return shards.stream()
        .flatMapToInt(shard -> IntStream.range(shard * fold(), (shard + 1) * fold()))
        .toArray();
  }
}
