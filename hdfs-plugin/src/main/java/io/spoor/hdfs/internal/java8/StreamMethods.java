package io.spoor.hdfs.internal.java8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The newer methods of streams and optionals. */
public final class StreamMethods {
  private StreamMethods() {}

  public static <T> List<T> toList(Stream<T> stream) {
    List<T> list = stream.collect(Collectors.toCollection(ArrayList::new));
    return Collections.unmodifiableList(list);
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
