package io.spoor.internal.codec.kernel;

import java.util.List;

/** A back end that runs transforms. Every back end gives the same bytes. */
public sealed interface Kernel permits JavaKernel, NativeKernel {
  /** Returns the fastest back end that works on this machine. */
  static Kernel best() {
    return all().get(0);
  }

  /** Returns the back ends that work on this machine, the fastest first and plain Java last. */
  static List<Kernel> all() {
    return Kernels.AVAILABLE;
  }

  /** Returns {@code gfni512}, {@code gfni256}, {@code avx2}, {@code neon} or {@code java}. */
  String name();

  /** Prepares a transform, to be run any number of times. */
  Program compile(Transform transform);
}
