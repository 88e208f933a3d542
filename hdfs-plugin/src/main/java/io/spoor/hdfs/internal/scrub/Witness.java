package io.spoor.hdfs.internal.scrub;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** The fingerprints of one copy of one block. Two witnesses are equal only if they are the same. */
final class Witness {
  private final int index;
  private final String source;
  private final List<Integer> beside;
  private long[] prints;

  /** The source is the id of the DataNode that holds the copy, or its path in the quarantine. */
  Witness(int index, String source, long[] prints) {
    this(index, source, prints, List.of());
  }

  Witness(int index, String source, long[] prints, List<Integer> beside) {
    this.beside = beside;
    this.index = index;
    this.source = source;
    this.prints = prints;
  }

  int index() {
    return index;
  }

  String source() {
    return source;
  }

  /** Returns the other blocks of the group that the same DataNode holds. */
  List<Integer> beside() {
    return beside;
  }

  int chunks() {
    return prints.length;
  }

  long print(int chunk) {
    return prints[chunk];
  }

  /** Frees the memory, once the copy is known to agree with all others. It then has one chunk. */
  void forgetPrints() {
    prints = new long[1];
  }

  boolean isAllZeros() {
    return Arrays.stream(prints).allMatch(print -> print == 0);
  }

  /** Tells whether both hold the same bytes of the same block. */
  boolean saysTheSame(Witness other) {
    return index == other.index && Arrays.equals(prints, other.prints);
  }

  /** Returns how many different blocks some witnesses stand for. */
  static int blocks(Collection<Witness> witnesses) {
    return (int) witnesses.stream().mapToInt(Witness::index).distinct().count();
  }
}
