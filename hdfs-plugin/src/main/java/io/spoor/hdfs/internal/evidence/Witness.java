package io.spoor.hdfs.internal.evidence;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** The fingerprints of one copy of one block. Two witnesses are equal only if they are the same. */
public final class Witness {
  private final int index;
  private final String source;
  private final List<Integer> beside;
  private long[] prints;

  /** The source is the id of the DataNode that holds the copy, or its path in the quarantine. */
  public Witness(int index, String source, long[] prints) {
    this(index, source, prints, List.of());
  }

  public Witness(int index, String source, long[] prints, List<Integer> beside) {
    this.beside = beside;
    this.index = index;
    this.source = source;
    this.prints = prints;
  }

  public int index() {
    return index;
  }

  public String source() {
    return source;
  }

  /** Returns the other blocks of the group that the same DataNode holds. */
  public List<Integer> beside() {
    return beside;
  }

  public int chunks() {
    return prints.length;
  }

  public long print(int chunk) {
    return prints[chunk];
  }

  /** Frees the memory, once the copy is known to agree with all others. It then has one chunk. */
  public void forgetPrints() {
    prints = new long[1];
  }

  public boolean isAllZeros() {
    return Arrays.stream(prints).allMatch(print -> print == 0);
  }

  /** Tells whether both hold the same bytes of the same block. */
  public boolean saysTheSame(Witness other) {
    return index == other.index && Arrays.equals(prints, other.prints);
  }

  /** Returns how many different blocks some witnesses stand for. */
  public static int blocks(Collection<Witness> witnesses) {
    return (int) witnesses.stream().mapToInt(Witness::index).distinct().count();
  }
}
