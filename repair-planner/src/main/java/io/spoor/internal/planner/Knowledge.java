package io.spoor.internal.planner;

import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.kernel.BitMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/**
 * What one party can compute from the streams it has received.
 *
 * <p>Every bit of a stream is a fixed XOR of the 8k data bits at the same byte position. Such a
 * <em>form</em> is a set of data bits. A party can compute exactly the span of its forms.
 */
final class Knowledge {
  private final List<BitSet> reduced = new ArrayList<>();

  /** For each reduced form, the received bits that XOR to it: bit b of stream s is 8s + b. */
  private final List<BitSet> recipes = new ArrayList<>();

  private int streams;

  static List<BitSet> forms(RepairCase repair, Projection projection) {
    Matrix generator = repair.code().generator();
    return forms(
        repair,
        data -> generator.get(data, projection.helper()),
        projection.matrix(),
        projection.bits());
  }

  /** Returns the forms of the eight bits of an output. */
  static List<BitSet> wanted(RepairCase repair, int output) {
    return forms(repair, data -> repair.target(output, data), BitMatrix.IDENTITY, 8);
  }

  private static List<BitSet> forms(
      RepairCase repair, IntUnaryOperator factor, BitMatrix matrix, int bits) {
    byte[][] forms = new byte[bits][repair.code().dimension()];
    for (int data = 0; data < repair.code().dimension(); data++) {
      if (!repair.zeros().contains(data)) {
        long rows = repair.times(factor.applyAsInt(data)).then(matrix).rows();
        for (int bit = 0; bit < bits; bit++) {
          forms[bit][data] = (byte) (rows >>> (8 * bit));
        }
      }
    }
    return Arrays.stream(forms).map(BitSet::valueOf).toList();
  }

  /** Returns the eight forms that come of applying one matrix to each stream, and adding up. */
  static List<BitSet> apply(List<BitMatrix> matrices, List<List<BitSet>> streams) {
    List<BitSet> sums = Stream.generate(BitSet::new).limit(8).toList();
    for (int s = 0; s < streams.size(); s++) {
      for (long rest = matrices.get(s).rows(); rest != 0; rest &= rest - 1) {
        int entry = Long.numberOfTrailingZeros(rest);
        sums.get(entry / 8).xor(streams.get(s).get(entry % 8));
      }
    }
    return sums;
  }

  /** Adds a stream of up to eight bits, and returns the forms among them that are news. */
  List<BitSet> receive(List<BitSet> forms) {
    List<BitSet> news = new ArrayList<>();
    for (int bit = 0; bit < forms.size(); bit++) {
      BitSet form = (BitSet) forms.get(bit).clone();
      BitSet recipe = reduce(form);
      if (!form.isEmpty()) {
        recipe.set(8 * streams + bit);
        reduced.add(form);
        recipes.add(recipe);
        news.add(forms.get(bit));
      }
    }
    streams++;
    return news;
  }

  private BitSet reduce(BitSet form) {
    BitSet recipe = new BitSet();
    for (int i = 0; i < reduced.size(); i++) {
      if (form.get(reduced.get(i).length() - 1)) {
        form.xor(reduced.get(i));
        recipe.xor(recipes.get(i));
      }
    }
    return recipe;
  }

  /** Returns a matrix for each stream, such that the XOR of their results has the wanted forms. */
  List<BitMatrix> express(List<BitSet> wanted) {
    long[] rows = new long[streams];
    for (int bit = 0; bit < wanted.size(); bit++) {
      BitSet rest = (BitSet) wanted.get(bit).clone();
      BitSet recipe = reduce(rest);
      if (!rest.isEmpty()) {
        throw new IllegalArgumentException("the bits sent do not determine the lost bytes");
      }
      for (int i = recipe.nextSetBit(0); i >= 0; i = recipe.nextSetBit(i + 1)) {
        rows[i / 8] |= 1L << (8 * bit + i % 8);
      }
    }
    return Arrays.stream(rows).mapToObj(BitMatrix::new).toList();
  }
}
