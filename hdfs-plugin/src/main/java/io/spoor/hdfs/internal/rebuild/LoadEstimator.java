package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Limit;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.hdfs.internal.stream.Pace;
import io.spoor.hdfs.internal.wire.LoadReport;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Load;
import io.spoor.internal.policy.Loads;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Learns from this DataNode's flows, and joins that with the helpers' reports into loads. */
public final class LoadEstimator {
  /** Disks within this factor of the usual pace differ by chance. */
  private static final double ALIKE = 1.7;

  /** Links differ more, since a DataNode with few tasks never fills its own. */
  private static final double LINKS_ALIKE = 5;

  /** One late flow happens to some helper whenever the rebuilder's own link is full. */
  private static final int STRIKES = 2;

  /** A helper of the previous range has read ahead, so only this share of its queue counts. */
  private static final double QUEUE_SHARE_IF_READING = 0.8;

  /**
   * Turns send more. If they take over this share of the usual time, the link was not the limit.
   */
  private static final double TURNS_PAY = 0.75;

  /**
   * Busy or cold processors lengthen every measurement. After a flow that they have held up, a disk
   * or link must seem this many times slower than that flow before traffic is spent to ease it.
   */
  private static final int DOUBT = 8;

  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(20);
  private static final long STRIKE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final LinkMeter meter;
  private final LimitLog log;
  private final Ticker ticker;
  private final Pace floor;

  /** The time for a rebuilt byte in flows without turns. */
  private final Pace withoutTurns;

  private final LinkWeight linkWeight = new LinkWeight();
  private volatile long turnsFailed;
  private volatile long learnt;

  /** By address, the helpers that have lately been late in every flow. */
  private final Map<String, Lateness> late = new ConcurrentHashMap<>();

  private record Lateness(int strikes, double pace, long at) {}

  /**
   * What moved while a flow ran.
   *
   * @param received all that this DataNode took in, for any flow
   * @param crossed the part of that which came to its rebuilds from other racks
   */
  record Volume(long rebuilt, long received, long crossed) {}

  /** Creates an estimator that knows nothing yet. */
  public LoadEstimator(LinkMeter meter, LimitLog log, Ticker ticker) {
    this.meter = meter;
    this.log = log;
    this.ticker = ticker;
    floor = new Pace(ticker);
    withoutTurns = new Pace(ticker);
    learnt = ticker.nanos() - FRESH_NANOS;
    turnsFailed = learnt;
  }

  LinkMeter meter() {
    return meter;
  }

  /** Tells whether a flow has just been measured. If not, a burst of orders may be beginning. */
  boolean isInformed() {
    return ticker.nanos() - learnt < FRESH_NANOS;
  }

  /** Tells whether the network has lately been slower than the rebuilding, at k blocks a block. */
  boolean isNetworkSlow(int blocks) {
    return blocks * Math.max(meter.link().get(), meter.uplink().get()) > floor.get();
  }

  /** Returns the chance that a range should take bits, where it would take whole blocks. */
  double linkRelief() {
    // Across a full uplink, whole blocks from few racks are what saves traffic.
    return isInformed() && meter.uplink().get() == 0 ? linkWeight.relief() : 0;
  }

  void learn(FlowTimes times, Volume volume, Route route, Map<Integer, Source> sources) {
    Limit limit = times.limit();
    // Where disks or links held a flow up, its own time is mostly that of setting it up.
    long own = limit == Limit.REBUILDER ? DOUBT * times.total() : times.floor() / 4;
    floor.measured(Math.max(1, own) / 1e9 / (double) volume.rebuilt);
    boolean shown = times.showsNetwork() && !times.relaysTookTurns();
    update(meter.link(), shown && limit == Limit.LINKS, times, volume.received);
    update(meter.uplink(), shown && limit == Limit.UPLINKS, times, volume.crossed);
    long now = ticker.nanos();
    learnt = now;
    judgeTurns(times, volume);
    if (limit != Limit.REBUILDER) {
      linkWeight.learn(times.networkShare());
    }
    late.values().removeIf(lateness -> now - lateness.at > STRIKE_NANOS);
    Optional<String> slow = Optional.empty();
    for (Source source : sources.values()) {
      String name = source.node().getXferAddr();
      if (times.lateSender().equals(Optional.of(source.index()))) {
        double sent =
            route.bits((from, to) -> from == source.index()) / 8 * (double) volume.rebuilt;
        Lateness strike =
            new Lateness(1, times.waiting() / 1e9 / Math.max(sent, volume.rebuilt / 8.0), now);
        late.merge(name, strike, (old, fresh) -> new Lateness(old.strikes + 1, fresh.pace, now));
        slow = slowLink(name) > 0 ? Optional.of(name) : slow;
      } else if (!times.relaysTookTurns()) {
        late.remove(name);
      }
      if (limit == Limit.DISKS && times.slowDisk().equals(Optional.of(source.index()))) {
        slow = Optional.of(name);
      }
    }
    slow.ifPresentOrElse(
        name -> log.addSlowNode(name, times.total()), () -> log.add(limit, times.total()));
  }

  /** Helpers that wait for a processor look like a slow link, and only trying tells them apart. */
  private void judgeTurns(FlowTimes times, Volume volume) {
    double pace = times.total() / 1e9 / (double) volume.rebuilt;
    if (!times.relaysTookTurns()) {
      withoutTurns.measured(pace);
    } else if (withoutTurns.get() > 0 && pace > TURNS_PAY * withoutTurns.get()) {
      turnsFailed = ticker.nanos();
    }
  }

  private static void update(Pace pace, boolean wasTheLimit, FlowTimes times, long bytes) {
    if (bytes > 0 && wasTheLimit) {
      pace.measured(times.total() / 1e9 / (double) bytes);
    } else if (bytes > 0) {
      pace.atMost(times.total() / 1e9 / (double) bytes);
    }
  }

  private double slowLink(String name) {
    Lateness lateness = late.get(name);
    return lateness != null && lateness.strikes >= STRIKES ? lateness.pace : 0;
  }

  /**
   * Returns the loads for a range of this length. What a helper has not measured, or cannot say, is
   * taken to be as on the others.
   *
   * @param reading the helpers of the range before, which have read ahead into this one
   */
  Loads loads(
      Map<Integer, Source> sources,
      Map<Integer, LoadReport> reports,
      Collection<Integer> reading,
      long length) {
    LoadReport own = meter.report(0, 0);
    // Before any disk is measured, the least pace there is lets the queues alone decide.
    double usualDisk =
        Math.max(
            Float.MIN_NORMAL, median(reports.values().stream().mapToDouble(LoadReport::diskPace)));
    double usualLink =
        median(
            Stream.concat(Stream.of(own), reports.values().stream())
                .mapToDouble(LoadReport::linkPace));
    LoadReport usual =
        new LoadReport(
            mean(reports, LoadReport::toRead),
            0,
            mean(reports, LoadReport::toSend),
            mean(reports, LoadReport::toReceive),
            0);
    double weight = linkWeight.get();
    Map<Integer, Load> disks = new HashMap<>();
    Map<Integer, Load> sending = new HashMap<>();
    Map<Integer, Load> receiving = new HashMap<>();
    sources.forEach(
        (index, source) -> {
          LoadReport report = reports.getOrDefault(index, usual);
          double disk = report.diskPace() > ALIKE * usualDisk ? report.diskPace() : usualDisk;
          double link = Math.max(weight * usualLink, slowLink(source.node().getXferAddr()));
          disks.put(
              index,
              load(
                  (long)
                      ((reading.contains(index) ? QUEUE_SHARE_IF_READING : 1)
                          * (double) report.toRead()),
                  length,
                  disk));
          sending.put(index, load(report.toSend(), length, link));
          receiving.put(index, load(report.toReceive(), length, link));
        });
    receiving.put(
        Step.REBUILDER,
        load(
            own.toReceive(),
            length,
            own.linkPace() > LINKS_ALIKE * usualLink ? own.linkPace() : weight * usualLink));
    Load uplink = load(meter.fromOtherRacks().left(), length, meter.uplink().get());
    // Until its own pace is known, a DataNode heeds only disks that have a queue, or are slow.
    double least = floor.get() > 0 ? floor.get() : ALIKE * usualDisk;
    if (!isInformed()) {
      // The other DataNodes' links look idle until their heartbeats have fetched their orders too.
      sending.clear();
      receiving.clear();
    }
    return new Loads(
            disks,
            sending,
            receiving,
            uplink,
            least * (double) length,
            ticker.nanos() - turnsFailed >= FRESH_NANOS)
        .blurred(ThreadLocalRandom.current());
  }

  private static Load load(long queued, long length, double pace) {
    return new Load((double) queued * pace, (double) length * pace);
  }

  private static double median(DoubleStream paces) {
    double[] known = paces.filter(pace -> pace > 0).sorted().toArray();
    return known.length == 0 ? 0 : known[(known.length - 1) / 2];
  }

  private static long mean(Map<Integer, LoadReport> reports, ToLongFunction<LoadReport> figure) {
    return (long) reports.values().stream().mapToLong(figure).average().orElse(0);
  }
}
