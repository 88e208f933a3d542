package io.spoor.cluster.bench.lab;

import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Survey;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The DataNodes of the scale model: real rates, divided by 512. */
public enum Hardware {
  /** 12 spinning disks, 25 GbE. */
  DISKS(48.75, 2.35),
  /** 12 spinning disks, 10 GbE. */
  EVEN(19.5, 2.35),
  /** Flash or 60 disks, 10 GbE. */
  LINKS(19.5, 11.75),
  /** As {@link #EVEN}, but one DataNode has a third of its disks' rate. */
  STRAGGLER(19.5, 2.35),
  /** As {@link #EVEN}, in racks whose uplinks have the rate of one DataNode's link. */
  UPLINKS(19.5, 2.35),

  /** Disks and links so fast that the machine's own processors are the limit. */
  PROCESSORS(1950, 235);

  private static final int SLOW_NODE = 1;

  final double mbit;
  private final double diskMegabytes;

  Hardware(double mbit, double diskMegabytes) {
    this.mbit = mbit;
    this.diskMegabytes = diskMegabytes;
  }

  /** Reads a name, or throws {@link IllegalArgumentException}. */
  public static Hardware parse(String name) {
    return Arrays.stream(values())
        .filter(hardware -> hardware.label().equalsIgnoreCase(name.strip()))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no hardware '"
                        + name
                        + "': use disks, even, links, straggler, uplinks, processors or all"));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the bytes a second that a sound DataNode can read and send. */
  double nodeRate() {
    return Math.min(diskRate(0), mbit * 1e6 / 8);
  }

  /** Returns the bytes a second that a DataNode can read. */
  double diskRate(int node) {
    return diskMegabytes * 1e6 / (this == STRAGGLER && node == SLOW_NODE ? 3 : 1);
  }

  /**
   * Returns the least seconds for a rebuilt byte that arithmetic allows, with all work spread
   * evenly over the DataNodes but the first.
   *
   * @param spares the numbers of helpers beyond k that may be used
   */
  double leastSeconds(EcPolicy policy, int nodes, IntStream spares) {
    double disks = IntStream.range(1, nodes).mapToDouble(this::diskRate).sum();
    double link = mbit * 1e6 / 8;
    List<double[]> costs =
        spares
            .mapToObj(
                spare ->
                    new double[] {
                      (policy.data() + spare) / disks,
                      Survey.of(policy.code(), 1, policy.parity() - 1 - spare).meanBits()
                          / 8
                          / link
                          / (nodes - 1)
                    })
            .toList();
    // The best mix of plans has at most two, as there are two resources.
    double even = Double.MAX_VALUE;
    for (double[] one : costs) {
      for (double[] other : costs) {
        for (int percent = 0; percent <= 100; percent++) {
          double share = percent / 100.0;
          even =
              Math.min(
                  even,
                  Math.max(
                      share * one[0] + (1 - share) * other[0],
                      share * one[1] + (1 - share) * other[1]));
        }
      }
    }
    // Each block is rebuilt in the dead DataNode's rack, which must take in at least its length.
    return this == UPLINKS ? Math.max(even, 1 / link) : even;
  }
}
