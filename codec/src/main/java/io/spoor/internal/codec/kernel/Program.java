package io.spoor.internal.codec.kernel;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A transform that a kernel has prepared. Immutable, and safe to run from many threads. */
public final class Program {
  private final Transform transform;
  private final Body body;

  /** A back end's part. Each buffer is a private view of exactly its slices. */
  interface Body {
    void run(ByteBuffer[] buffers, int sliceLength);
  }

  Program(Transform transform, Body body) {
    this.transform = transform;
    this.body = body;
  }

  /**
   * Overwrites the outputs. Each buffer's slices lie end to end from its position. Buffers may be
   * heap or direct in any mix; no position or limit moves.
   *
   * <p>An output must not share bytes with another buffer. That is checked, except between distinct
   * direct or read-only views of the same memory, where the result is undefined.
   *
   * @throws IllegalArgumentException if a buffer is missing, too short or overlaps an output, or if
   *     an output is read-only; nothing is written then
   */
  public void run(ByteBuffer[] inputs, ByteBuffer[] outputs, int sliceLength) {
    int first = transform.inputs();
    if (inputs.length != first || outputs.length != transform.buffers() - first) {
      throw new IllegalArgumentException(
          "expected %d inputs and %d outputs, not %d and %d"
              .formatted(first, transform.buffers() - first, inputs.length, outputs.length));
    }
    ByteBuffer[] given = Arrays.copyOf(inputs, transform.buffers());
    System.arraycopy(outputs, 0, given, first, outputs.length);
    ByteBuffer[] views = new ByteBuffer[given.length];
    for (int i = 0; i < given.length; i++) {
      views[i] = view(i, given[i], sliceLength);
    }
    for (int out = first; out < views.length; out++) {
      if (views[out].isReadOnly()) {
        throw new IllegalArgumentException(describe(out) + " is read-only");
      }
      for (int i = 0; i < out; i++) {
        if (overlap(views[i], views[out], same(given[i], given[out]))) {
          throw new IllegalArgumentException(describe(out) + " overlaps " + describe(i));
        }
      }
    }
    body.run(views, sliceLength);
  }

  /** A view has fixed bounds, so no other thread can move them while native code runs. */
  private ByteBuffer view(int index, @Nullable ByteBuffer buffer, int sliceLength) {
    long needed = (long) sliceLength * transform.slices(index);
    if (buffer == null) {
      throw new IllegalArgumentException(describe(index) + " is null");
    }
    if (sliceLength < 0 || needed > buffer.remaining()) {
      throw new IllegalArgumentException(
          "%s has %d bytes, which is not %d slices of %d"
              .formatted(
                  describe(index), buffer.remaining(), transform.slices(index), sliceLength));
    }
    return buffer.slice(buffer.position(), (int) needed);
  }

  @SuppressWarnings("ReferenceEquality") // The question is identity, not equal contents.
  private static boolean same(Object a, Object b) {
    return a == b;
  }

  @SuppressWarnings("ByteBufferBackingArray") // The offsets are compared too.
  private static boolean overlap(ByteBuffer a, ByteBuffer b, boolean sameBuffer) {
    if (a.capacity() == 0 || b.capacity() == 0) {
      return false;
    }
    return sameBuffer
        || (a.hasArray()
            && b.hasArray()
            && same(a.array(), b.array())
            && a.arrayOffset() < b.arrayOffset() + b.capacity()
            && b.arrayOffset() < a.arrayOffset() + a.capacity());
  }

  private String describe(int buffer) {
    int first = transform.inputs();
    return buffer < first ? "input " + buffer : "output " + (buffer - first);
  }
}
