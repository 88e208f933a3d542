package io.spoor.hdfs.internal.stream;

import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.planner.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Compiled steps. The same few come again and again, and compiling one costs more than a short
 * block.
 */
final class Programs {
  /** Each takes a few kilobytes. */
  private static final int KEPT = 512;

  private static final Map<Shape, Program> COMPILED = new ConcurrentHashMap<>();

  /** All of a step that its program depends on. */
  private record Shape(List<Integer> inputBits, int outputBits, List<List<BitMatrix>> matrices) {}

  private Programs() {}

  static Program of(Step step) {
    List<Integer> bits = new ArrayList<>();
    for (Step.Feed feed : step.inputs()) {
      bits.addAll(Collections.nCopies(feed.streams(), feed.bits()));
    }
    Shape shape = new Shape(bits, step.output().bits(), step.matrices());
    Program program = COMPILED.get(shape);
    if (program == null) {
      if (COMPILED.size() >= KEPT) {
        COMPILED.clear();
      }
      program = Kernel.best().compile(step.transform());
      COMPILED.put(shape, program);
    }
    return program;
  }
}
