package io.spoor.internal.codec.kernel;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a kernel computes. Each input and output buffer is cut into slices of one common length, and
 * each output slice is the XOR of bit matrices applied to input slices. Immutable.
 */
public final class Transform {
  /** The most buffers, inputs and outputs together. The native code sizes its stack by this. */
  static final int MAX_BUFFERS = 1024;

  /** The most slices, inputs and outputs together. */
  static final int MAX_SLICES = 4096;

  private final int inputs;
  private final int[] slices;
  private final List<Map<Slice, BitMatrix>> terms = new ArrayList<>();
  private final List<Slice> outputSlices = new ArrayList<>();

  /** One slice of one buffer. Buffers count the inputs first, then the outputs. */
  record Slice(int buffer, int index) {
    /** A helper compiles for each stream, and the generated methods are slow until they are hot. */
    @Override
    public int hashCode() {
      return buffer * MAX_SLICES + index + buffer;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Slice slice && slice.buffer == buffer && slice.index == index;
    }
  }

  private Transform(int[] inputSlices, int[] outputSlices) {
    inputs = inputSlices.length;
    slices = IntStream.concat(Arrays.stream(inputSlices), Arrays.stream(outputSlices)).toArray();
    if (slices.length > MAX_BUFFERS
        || Arrays.stream(slices).anyMatch(count -> count < 0 || count > MAX_SLICES)
        || Arrays.stream(slices).sum() > MAX_SLICES) {
      throw new IllegalArgumentException(
          "a transform takes at most %d buffers and %d slices".formatted(MAX_BUFFERS, MAX_SLICES));
    }
  }

  /**
   * Returns outputs = inputs * matrix, {@linkplain BitMatrix#multiplying(Field, int) symbol by
   * symbol}: one row for each input, one slice a buffer.
   */
  public static Transform of(Matrix matrix) {
    Transform transform = new Transform(ones(matrix.rows()), ones(matrix.columns()));
    for (int out = 0; out < matrix.columns(); out++) {
      Map<Slice, BitMatrix> sum = transform.addOutput(out, 0);
      for (int in = 0; in < matrix.rows(); in++) {
        add(sum, new Slice(in, 0), BitMatrix.multiplying(matrix.field(), matrix.get(in, out)));
      }
    }
    return transform;
  }

  /** Like {@link #of}, but the inputs are the slices of one buffer, and so are the outputs. */
  static Transform folding(Matrix matrix) {
    Transform transform = new Transform(new int[] {matrix.rows()}, new int[] {matrix.columns()});
    for (int out = 0; out < matrix.columns(); out++) {
      Map<Slice, BitMatrix> sum = transform.addOutput(0, out);
      for (int in = 0; in < matrix.rows(); in++) {
        add(sum, new Slice(0, in), BitMatrix.multiplying(matrix.get(in, out)));
      }
    }
    return transform;
  }

  /**
   * Returns a transform between buffers that hold b bits for each byte position, from 0 to 8.
   *
   * <p>A plain chunk is 8 slices, and a packed one is b slices. The values of byte t in the 8 plain
   * slices lie end to end, low bits first, across byte t of the b packed slices. So packing needs
   * no shuffling, and with b = 8 it changes nothing. This layout is part of the wire protocol.
   *
   * @param matrices for each output, then each input, the map from low bits to low bits
   */
  public static Transform packed(int[] inputBits, int[] outputBits, BitMatrix[][] matrices) {
    Transform transform = new Transform(inputBits, outputBits);
    if (Arrays.stream(transform.slices).anyMatch(bits -> bits > 8)) {
      throw new IllegalArgumentException("a buffer holds 0 to 8 bits for each byte position");
    }

    // Slice by slice, so that output slices which read the same input slices are neighbours.
    for (int slice = 0; slice < 8; slice++) {
      for (int out = 0; out < outputBits.length; out++) {
        if (slice < outputBits[out]) {
          Map<Slice, BitMatrix> sum = transform.addOutput(out, slice);
          for (int in = 0; in < inputBits.length; in++) {
            addPacked(sum, slice, outputBits[out], in, inputBits[in], matrices[out][in]);
          }
        }
      }
    }
    return transform;
  }

  /** Adds what one input gives to one output slice, a row of bits at a time. */
  private static void addPacked(
      Map<Slice, BitMatrix> sum, int slice, int outBits, int in, int inBits, BitMatrix matrix) {
    if (inBits == 8 && outBits == 8) {
      add(sum, new Slice(in, slice), matrix);
      return;
    }
    for (int bit = 0; bit < 8; bit++) {
      int value = (8 * slice + bit) / outBits;
      int valueBit = (8 * slice + bit) % outBits;
      long row = (matrix.rows() >>> (8 * valueBit) & ((1 << inBits) - 1)) << (value * inBits);
      for (int from = 0; from < inBits; from++) {
        add(sum, new Slice(in, from), new BitMatrix((row >>> (8 * from) & 0xFF) << (8 * bit)));
      }
    }
  }

  private Map<Slice, BitMatrix> addOutput(int output, int slice) {
    Map<Slice, BitMatrix> sum = new LinkedHashMap<>();
    outputSlices.add(new Slice(inputs + output, slice));
    terms.add(sum);
    return sum;
  }

  private static void add(Map<Slice, BitMatrix> sum, Slice input, BitMatrix matrix) {
    if (!matrix.isZero()) {
      sum.merge(input, matrix, BitMatrix::plus);
    }
  }

  private static int[] ones(int count) {
    return IntStream.range(0, count).map(i -> 1).toArray();
  }

  int inputs() {
    return inputs;
  }

  int buffers() {
    return slices.length;
  }

  int slices(int buffer) {
    return slices[buffer];
  }

  List<Slice> outputSlices() {
    return outputSlices;
  }

  /** Returns the non-zero terms of one of the output slices. */
  Map<Slice, BitMatrix> terms(int outputSlice) {
    return terms.get(outputSlice);
  }
}
