package io.spoor.internal.policy.auto;

import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Load;
import io.spoor.internal.policy.Loads;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.DoubleStream;

/**
 * What one DataNode has learnt from its flows. It turns the bytes that disks and links have yet to
 * handle into times. Safe for many threads.
 */
public final class LoadEstimator {
  /**
   * How long a flow counts as recent: several heartbeats, within which a backlog brings new orders.
   */
  private static final long RECENT_NANOS = TimeUnit.SECONDS.toNanos(20);

  /** A factor on the usual byte time. Equal disks differ so much by the order of their reads. */
  private static final double DISKS_ALIKE = 1.7;

  /** The same for links, which differ more: a DataNode with few tasks never fills its own. */
  private static final double LINKS_ALIKE = 5;

  /**
   * Flows in a row in which a helper must be late. One happens whenever the rebuilder's link is
   * full.
   */
  private static final int LATE_FLOWS = 2;

  /**
   * The share of its queue that counts for a helper of the previous range, which has read ahead.
   */
  private static final double QUEUE_IF_READING = 0.8;

  /**
   * A factor on the time of a flow that processors have held up. They lengthen every measurement,
   * so a disk or link must seem that slow before traffic is spent to ease it.
   */
  private static final int PROCESSOR_MARGIN = 8;

  /**
   * The share of a flow's own time that comes again with each byte. The rest is for setting it up.
   */
  private static final double RECURRING = 0.25;

  /**
   * A share of each disk's time, added at random. Rebuilders that ask at one moment hear the same
   * figures, and would otherwise all pick the same helpers.
   */
  private static final double BLUR = 0.1;

  /**
   * The flows over which the network's share of the waiting is averaged: about all that run at
   * once.
   */
  private static final int AVERAGED_FLOWS = 10;

  /** The same for the processors' share. It is near 0 or near 1, so a few flows tell. */
  private static final int PROCESSOR_FLOWS = 3;

  private final LongSupplier clock;
  private final Random random;
  private final ByteTime link;
  private final ByteTime uplink;

  /** For a rebuilt byte, with disks and links of endless speed. */
  private final ByteTime floor;

  /** For a rebuilt byte, as it was. */
  private final ByteTime rebuilt;

  /** By address, the helpers that have lately been late in every flow. */
  private final Map<String, Lateness> late = new HashMap<>();

  private double networkShare = 1;
  private double processorShare;
  private long lastFlow;

  private record Lateness(int flows, double byteTime, long at) {}

  /** Creates an estimator that knows nothing yet. The clock is in nanoseconds. */
  public LoadEstimator(LongSupplier clock, long seed) {
    this.clock = clock;
    random = new Random(seed);
    link = new ByteTime(clock);
    uplink = new ByteTime(clock);
    floor = new ByteTime(clock);
    rebuilt = new ByteTime(clock);
    lastFlow = clock.getAsLong() - RECENT_NANOS;
  }

  /** Returns the seconds that this DataNode's link takes for a byte, or 0 if that is not known. */
  public synchronized double linkByteTime() {
    return link.get();
  }

  /** Returns the seconds that a rebuilt byte has lately taken, or 0. */
  synchronized double rebuiltByteTime() {
    return rebuilt.get();
  }

  /** Tells whether a flow has just been measured. If not, a burst of orders may be beginning. */
  synchronized boolean isInformed() {
    return clock.getAsLong() - lastFlow < RECENT_NANOS;
  }

  /** Tells whether the network has lately been slower than the rebuilding, at k blocks a block. */
  synchronized boolean isNetworkSlow(int blocks) {
    return blocks * Math.max(link.get(), uplink.get()) > floor.get();
  }

  /**
   * Tells whether flows have lately spent most of their time on processors, or waiting for them.
   */
  synchronized boolean isShortOfProcessors() {
    return processorShare > 0.5;
  }

  synchronized Holdup learn(FlowTimes flow) {
    Limit limit = flow.limit();
    long length = flow.leg().length();
    lastFlow = clock.getAsLong();
    link.passed(flow.total(), flow.received(), flow.showsNetwork() && limit == Limit.LINKS);
    uplink.passed(flow.total(), flow.crossed(), limit == Limit.UPLINKS);
    if (limit == Limit.REBUILDER) {
      floor.measured(PROCESSOR_MARGIN * flow.total(), length);
    } else {
      floor.measured(1 + (long) (RECURRING * (double) flow.floor()), length);
      networkShare += (flow.networkShare() - networkShare) / AVERAGED_FLOWS;
    }
    processorShare += (flow.processorShare() - processorShare) / PROCESSOR_FLOWS;
    rebuilt.measured(flow.total(), length);
    if (!flow.hadTurns()) {
      noteLateHelpers(flow);
    }
    Optional<String> slow =
        flow.helpers().values().stream()
            .filter(
                helper ->
                    flow.hadSlowDisk(helper)
                        || (flow.wasLate(helper) && slowLink(helper.node()) > 0))
            .map(FlowTimes.Helper::node)
            .findAny();
    return new Holdup(slow.isPresent() ? Limit.SLOW_NODE : limit, slow, flow.total());
  }

  private void noteLateHelpers(FlowTimes flow) {
    late.values().removeIf(lateness -> lastFlow - lateness.at > ByteTime.MEMORY_NANOS);
    flow.helpers()
        .forEach(
            (index, helper) -> {
              Lateness before = late.remove(helper.node());
              if (flow.wasLate(helper)) {
                double bits =
                    Math.max(1, flow.leg().choice().route().bits((from, to) -> from.equals(index)));
                double byteTime =
                    flow.waiting(any -> true) / 1e9 / (bits / 8 * (double) flow.leg().length());
                late.put(
                    helper.node(),
                    new Lateness(before == null ? 1 : before.flows + 1, byteTime, lastFlow));
              }
            });
  }

  private double slowLink(String node) {
    Lateness lateness = late.get(node);
    return lateness != null && lateness.flows >= LATE_FLOWS ? lateness.byteTime : 0;
  }

  /**
   * Returns the factor on the links' times. A flow books its bytes on disks and links alike, though
   * they queue only before the slower of the two, and the waiting shows which that is. It is cubed
   * because a helper reads ahead while its frames queue: the network has over half of the waiting
   * before any link is full.
   */
  private double linkWeight() {
    return Math.pow(networkShare, 3);
  }

  /**
   * Returns the loads for a range of this length. What a party has not measured is taken to be as
   * on the others.
   *
   * @param reading the helpers of the range before
   */
  synchronized Loads loads(Queues queues, Collection<Integer> reading, long length) {
    Collection<LoadReport> reports = queues.helpers().values();
    // Before any disk is measured, the least time there is lets the queues alone decide.
    double usualDisk =
        Math.max(Float.MIN_NORMAL, median(reports.stream().mapToDouble(LoadReport::diskByteTime)));
    double usualLink =
        median(
            DoubleStream.concat(
                DoubleStream.of(link.get()),
                reports.stream().mapToDouble(LoadReport::linkByteTime)));
    long unbooked = unbooked(reports);
    Map<Integer, Load> disks = new HashMap<>();
    Map<Integer, Load> sending = new HashMap<>();
    Map<Integer, Load> receiving = new HashMap<>();
    new TreeMap<>(queues.helpers())
        .forEach(
            (index, report) -> {
              double queued =
                  (reading.contains(index) ? QUEUE_IF_READING : 1) * (double) report.toRead();
              double blur = BLUR * random.nextDouble() * (queued + (double) length);
              double disk =
                  report.diskByteTime() > DISKS_ALIKE * usualDisk
                      ? report.diskByteTime()
                      : usualDisk;
              disks.put(index, load((long) (queued + blur), length, disk));
              // The other DataNodes' links look idle until their heartbeats have fetched their
              // orders too.
              if (isInformed()) {
                double theirs =
                    Math.max(
                        linkWeight() * usualLink, slowLink(queues.nodes().getOrDefault(index, "")));
                sending.put(index, load(report.toSend() + unbooked, length, theirs));
                receiving.put(index, load(report.toReceive(), length, theirs));
              }
            });
    if (isInformed()) {
      double own = link.get() > LINKS_ALIKE * usualLink ? link.get() : linkWeight() * usualLink;
      receiving.put(Step.REBUILDER, load(queues.toReceive(), length, own));
    }
    // Until its own speed is known, a DataNode heeds only disks that have a queue, or are slow.
    double least = floor.get() > 0 ? floor.get() : DISKS_ALIKE * usualDisk;
    return new Loads(
        disks,
        sending,
        receiving,
        load(queues.toCross(), length, uplink.get()),
        least * (double) length);
  }

  /**
   * Returns the bytes that each helper will send beyond those on its books. Someone must send all
   * that DataNodes expect, but a helper counts neither orders that have not started nor what waits
   * in its sockets. Without these bytes, relays would look free while every link is full.
   */
  private static long unbooked(Collection<LoadReport> reports) {
    long expected = reports.stream().mapToLong(load -> load.toReceive() - load.toSend()).sum();
    return Math.max(0, expected) / Math.max(1, reports.size());
  }

  private static Load load(long queued, long length, double byteTime) {
    return new Load((double) queued * byteTime, (double) length * byteTime);
  }

  private static double median(DoubleStream times) {
    double[] known = times.filter(time -> time > 0).sorted().toArray();
    return known.length == 0 ? 0 : known[(known.length - 1) / 2];
  }
}
