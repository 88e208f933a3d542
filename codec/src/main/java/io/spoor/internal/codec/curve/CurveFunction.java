package io.spoor.internal.codec.curve;

import io.spoor.internal.codec.Field;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A function on a curve.
 *
 * @param order the order of its only pole, which is also the most zeros it can have
 * @param values its value at each finite point
 */
public record CurveFunction(Field field, int order, List<Integer> values) {

  public int at(int point) {
    return values.get(point);
  }

  CurveFunction times(CurveFunction other) {
    return with(order + other.order, point -> field.multiply(at(point), other.at(point)));
  }

  /** The exponent may be negative if no value is zero. */
  CurveFunction power(int exponent) {
    return with(order * exponent, point -> field.power(at(point), exponent));
  }

  /** Adds a multiple of a function of lower order. */
  CurveFunction plus(CurveFunction lower, int factor) {
    return with(order, point -> at(point) ^ field.multiply(factor, lower.at(point)));
  }

  private CurveFunction with(int newOrder, IntUnaryOperator value) {
    return new CurveFunction(
        field, newOrder, IntStream.range(0, values.size()).map(value).boxed().toList());
  }
}
