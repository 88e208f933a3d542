package io.spoor.hdfs.internal.java8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;

/** The newer methods of lists, sets, maps and arrays. */
public final class CollectionMethods {
  private CollectionMethods() {}

  public static <E> List<E> listOf() {
    return Collections.emptyList();
  }

  public static <E> List<E> listOf(E e1) {
    return Collections.singletonList(Objects.requireNonNull(e1));
  }

  public static <E> List<E> listOf(E e1, E e2) {
    return listCopyOf(Arrays.asList(e1, e2));
  }

  public static <E> List<E> listOf(E e1, E e2, E e3) {
    return listCopyOf(Arrays.asList(e1, e2, e3));
  }

  public static <E> List<E> listOf(E e1, E e2, E e3, E e4) {
    return listCopyOf(Arrays.asList(e1, e2, e3, e4));
  }

  public static <E> List<E> listOf(E e1, E e2, E e3, E e4, E e5) {
    return listCopyOf(Arrays.asList(e1, e2, e3, e4, e5));
  }

  public static <E> List<E> listOf(E e1, E e2, E e3, E e4, E e5, E e6) {
    return listCopyOf(Arrays.asList(e1, e2, e3, e4, e5, e6));
  }

  public static <E> List<E> listOf(E e1, E e2, E e3, E e4, E e5, E e6, E e7, E e8, E e9) {
    return listCopyOf(Arrays.asList(e1, e2, e3, e4, e5, e6, e7, e8, e9));
  }

  public static <E> List<E> listOf(E e1, E e2, E e3, E e4, E e5, E e6, E e7, E e8, E e9, E e10) {
    return listCopyOf(Arrays.asList(e1, e2, e3, e4, e5, e6, e7, e8, e9, e10));
  }

  public static <E> List<E> listOf(E[] elements) {
    return listCopyOf(Arrays.asList(elements));
  }

  public static <E> List<E> listCopyOf(Collection<? extends E> elements) {
    List<E> copy = new ArrayList<>(elements);
    copy.forEach(Objects::requireNonNull);
    return Collections.unmodifiableList(copy);
  }

  public static <K, V> Map<K, V> mapOf() {
    return Collections.emptyMap();
  }

  public static <K, V> Map<K, V> mapOf(K key, V value) {
    return mapCopyOf(Collections.singletonMap(key, value));
  }

  public static <K, V> Map<K, V> mapCopyOf(Map<? extends K, ? extends V> map) {
    Map<K, V> copy = new LinkedHashMap<>(map);
    copy.keySet().forEach(Objects::requireNonNull);
    copy.values().forEach(Objects::requireNonNull);
    return Collections.unmodifiableMap(copy);
  }

  public static <T> T[] toArray(Collection<?> elements, IntFunction<T[]> arrays) {
    return elements.toArray(arrays.apply(0));
  }

  public static boolean arraysEquals(byte[] a, int aFrom, int aTo, byte[] b, int bFrom, int bTo) {
    return ByteBuffer.wrap(a, aFrom, aTo - aFrom).equals(ByteBuffer.wrap(b, bFrom, bTo - bFrom));
  }
}
