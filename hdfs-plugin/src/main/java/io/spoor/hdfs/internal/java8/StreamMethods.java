package io.spoor.hdfs.internal.java8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.thirdparty.com.google.common.collect.AbstractIterator;
import org.apache.hadoop.thirdparty.com.google.common.collect.Streams;
import org.jspecify.annotations.Nullable;

/** The newer methods of streams and optionals. */
public final class StreamMethods {
  private StreamMethods() {}

  public static <T> List<T> toList(Stream<T> stream) {
    List<T> list = stream.collect(Collectors.toCollection(ArrayList::new));
    return Collections.unmodifiableList(list);
  }

  public static <T> Stream<T> takeWhile(Stream<T> stream, Predicate<? super T> wanted) {
    Iterator<T> source = stream.iterator();
    return Streams.stream(
        new AbstractIterator<T>() {
          @Override
          protected @Nullable T computeNext() {
            if (!source.hasNext()) {
              return endOfData();
            }
            T next = source.next();
            return wanted.test(next) ? next : endOfData();
          }
        });
  }

  public static <T> Stream<T> streamIterate(
      T seed, Predicate<? super T> wanted, UnaryOperator<T> next) {
    return takeWhile(Stream.iterate(seed, next), wanted);
  }

  public static IntStream intStreamIterate(int seed, IntPredicate wanted, IntUnaryOperator next) {
    return streamIterate(seed, wanted::test, next::applyAsInt).mapToInt(Integer::intValue);
  }

  public static boolean isEmpty(Optional<?> optional) {
    return !optional.isPresent();
  }

  public static <T> T orElseThrow(Optional<T> optional) {
    return optional.orElseThrow(() -> new NoSuchElementException("No value present"));
  }

  public static int orElseThrow(OptionalInt optional) {
    return optional.getAsInt();
  }

  public static double orElseThrow(OptionalDouble optional) {
    return optional.getAsDouble();
  }

  public static <T> Stream<T> stream(Optional<T> optional) {
    return optional.map(Stream::of).orElseGet(Stream::empty);
  }

  public static <T> void ifPresentOrElse(
      Optional<T> optional, Consumer<? super T> action, Runnable otherwise) {
    if (optional.isPresent()) {
      action.accept(optional.get());
    } else {
      otherwise.run();
    }
  }
}
