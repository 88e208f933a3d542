package io.spoor.internal.policy;

import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.auto.Controller;
import io.spoor.internal.policy.auto.FlowTimes;
import io.spoor.internal.policy.auto.LoadEstimator;
import io.spoor.internal.policy.auto.LoadReport;
import io.spoor.internal.policy.auto.Queues;
import io.spoor.internal.policy.auto.WorkReport;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A fluid model of a cluster that rebuilds blocks of 1 MiB. Each node runs eight tasks at once, and
 * tasks that share a disk, a link or an uplink share its rate. Each task is steered by production's
 * {@link Controller}, which learns only what a DataNode could measure.
 */
final class Simulator {
  private static final RepairPolicy POLICY = new RepairPolicy();
  private static final EcPolicy RS_6_3 = EcPolicy.parse("RS-6-3");
  private static final int THREADS = 8;
  private static final int BLOCK = 1 << 20;

  /** The bytes in a second at a rate of 1, as the scale model's disks have it. */
  private static final double UNIT = 4.7e6;

  private final int nodes;
  private final int racks;

  /** In bytes, by resource: disks, then sending, receiving, and the racks' ways out and in. */
  private final double[] rates;

  private final double[] backlog;
  final double[] handled;
  private double[] used;
  private final Random random = new Random(1);
  private final List<Node> cluster = new ArrayList<>();
  private final List<Flow> flows = new ArrayList<>();
  private boolean even;
  private double seconds;
  double bits;

  private final class Node {
    final Deque<int[]> orders = new ArrayDeque<>();
    final LoadEstimator estimator =
        new LoadEstimator(() -> (long) (seconds * 1e9), random.nextLong());
    int running;
    double crossing;
    double crossed;
  }

  /** The holders of a group by index, and then its target. */
  private record Job(int[] group, Task task, Goal goal, Controller controller) {
    int node(int party) {
      return group[party == Step.REBUILDER ? 9 : party];
    }
  }

  private final class Flow {
    final Job job;
    final Leg leg;
    final Node rebuilder;
    final double began = seconds;
    final double receivedBefore;
    final double crossedBefore;
    final double[] waited = new double[9];
    final double[] reading = new double[9];

    /** The bytes that it takes of each resource. */
    final Map<Integer, Double> needs = new HashMap<>();

    final int[] resources;
    final double[] amounts;
    final double entering;
    double left = 1;
    double rate;

    Flow(Job job, Leg leg) {
      this.job = job;
      this.leg = leg;
      rebuilder = cluster.get(job.group[9]);
      receivedBefore = handled[2 * nodes + job.group[9]];
      crossedBefore = rebuilder.crossed;
      Route route = leg.choice().route();
      for (int helper : leg.choice().readers()) {
        needs.put(job.node(helper), (double) leg.length());
        List<Step> steps = route.steps(helper);
        for (Step step : steps) {
          double bytes = step.output().totalBits() / 8.0 * leg.length() / steps.size();
          way(job.node(helper), job.node(step.output().party()))
              .forEach(resource -> needs.merge(resource, bytes, Double::sum));
        }
      }
      resources = needs.keySet().stream().mapToInt(resource -> resource).toArray();
      amounts = needs.values().stream().mapToDouble(need -> need).toArray();
      needs.forEach((resource, need) -> backlog[resource] += need);
      entering = job.task.racks().enteringBits(route) / 8 * leg.length();
      rebuilder.crossing += entering;
      bits += route.bits() * leg.length() / BLOCK;
    }

    /** Returns the share of the time for which it waits at a resource that serves all in turn. */
    double waitAt(int resource) {
      double own = needs.getOrDefault(resource, 0.0) * rate / rates[resource];
      return own == 0 ? 0 : own / (own + Math.max(0, 1 - used[resource]));
    }

    void advance(double step) {
      double part = Math.min(left, step * rate);
      left -= part;
      for (int i = 0; i < amounts.length; i++) {
        backlog[resources[i]] -= amounts[i] * part;
        handled[resources[i]] += amounts[i] * part;
      }
      rebuilder.crossing -= entering * part;
      rebuilder.crossed += entering * part;
      double[] delays = new double[9];
      for (int helper : leg.choice().readers()) {
        delays[helper] = waitAt(job.node(helper));
        reading[helper] += step * delays[helper];
        for (int resource : way(job.node(helper), job.group[9])) {
          delays[helper] = Math.max(delays[helper], waitAt(resource));
        }
      }
      double sum = Arrays.stream(delays).sum();
      Arrays.setAll(waited, helper -> waited[helper] + step * delays[helper] / sum);
    }

    FlowTimes times() {
      Map<Integer, FlowTimes.Helper> helpers = new HashMap<>();
      for (int helper : leg.choice().route().helpers()) {
        helpers.put(
            helper,
            new FlowTimes.Helper(
                "node" + job.node(helper),
                job.task.racks().isFar(helper),
                (long) (waited[helper] * 1e9),
                new WorkReport((long) (reading[helper] * 1e9), 0)));
      }
      return new FlowTimes(
          leg,
          (long) ((seconds - began) * 1e9),
          0,
          helpers,
          (long) (handled[2 * nodes + job.group[9]] - receivedBefore),
          (long) (rebuilder.crossed - crossedBefore),
          false);
    }
  }

  Simulator(int nodes, int racks, IntToDoubleFunction disk, double link, double uplink) {
    this.nodes = nodes;
    this.racks = racks;
    rates = new double[3 * nodes + 2 * racks];
    Arrays.setAll(
        rates, i -> UNIT * (i < nodes ? disk.applyAsDouble(i) : i < 3 * nodes ? link : uplink));
    backlog = new double[rates.length];
    handled = new double[rates.length];
    IntStream.range(0, nodes).forEach(node -> cluster.add(new Node()));
  }

  private List<Integer> way(int from, int to) {
    return List.of(
            nodes + from, 2 * nodes + to, 3 * nodes + from % racks, 3 * nodes + racks + to % racks)
        .subList(0, from % racks == to % racks ? 2 : 4);
  }

  /**
   * Prefers targets that have few orders, as drain and pacing do. The NameNode picks them at
   * random.
   */
  Simulator spreadEvenly() {
    even = true;
    return this;
  }

  /** Returns the holders of a group of node 0, as evenly in racks as may be, and then a target. */
  private int[] place() {
    int most = (9 + racks - 1) / racks;
    List<Integer> holders = new ArrayList<>(List.of(0));
    while (holders.size() < 10) {
      int node = random.nextInt(nodes);
      long inRack =
          holders.stream()
              .skip(holders.size() == 9 ? 1 : 0)
              .filter(h -> h % racks == node % racks)
              .count();
      if (!holders.contains(node) && inRack < most) {
        holders.add(node);
      }
    }
    Collections.shuffle(holders.subList(0, 9), random);
    return holders.stream().mapToInt(node -> node).toArray();
  }

  /**
   * Returns the time to rebuild so many blocks of node 0, in blocks at a rate of 1. Stock has no
   * goal.
   */
  double run(int blocks, Goal goal) {
    for (int block = 0; block < blocks; block++) {
      int[] group = place();
      for (int tries = 0; even && tries < 20; tries++) {
        int[] other = place();
        group =
            cluster.get(other[9]).orders.size() < cluster.get(group[9]).orders.size()
                ? other
                : group;
      }
      cluster.get(group[9]).orders.add(group);
    }
    for (startOrders(goal); !flows.isEmpty(); startOrders(goal)) {
      share();
      double[] ends = flows.stream().mapToDouble(flow -> flow.left / flow.rate).sorted().toArray();
      double step = ends[ends.length / 100];
      seconds += step;
      flows.forEach(flow -> flow.advance(step));
      List<Flow> ended = flows.stream().filter(flow -> flow.left < 1e-9).toList();
      flows.removeIf(flow -> flow.left < 1e-9);
      for (Flow flow : ended) {
        flow.job.controller.learn(flow.times());
        if (flow.leg.to() < BLOCK) {
          start(flow.job, flow.leg.to());
        } else {
          flow.rebuilder.running--;
        }
      }
    }
    return seconds * UNIT / BLOCK;
  }

  /** The nodes take turns, as their heartbeats do. */
  private void startOrders(Goal goal) {
    for (int round = 0; round < THREADS; round++) {
      for (Node node : cluster) {
        if (node.running < THREADS && !node.orders.isEmpty()) {
          int[] group = node.orders.remove();
          node.running++;
          start(new Job(group, task(group), goal, new Controller(POLICY, node.estimator)), 0);
        }
      }
    }
  }

  private Task task(int[] group) {
    Map<Boolean, List<Integer>> lost =
        IntStream.range(0, 9).boxed().collect(Collectors.partitioningBy(i -> group[i] == 0));
    Map<Integer, String> names = new HashMap<>();
    lost.get(false).forEach(index -> names.put(index, "/" + group[index] % racks));
    return new Task(
        RS_6_3,
        6L * BLOCK,
        lost.get(true),
        lost.get(false),
        new Racks(names, "/" + group[9] % racks));
  }

  /** Scales each flow by its fullest resource, until each has one that is full. */
  private void share() {
    flows.forEach(flow -> flow.rate = (double) BLOCK / flow.leg.length());
    for (int round = 0; round < 6; round++) {
      countUse();
      for (Flow flow : flows) {
        double fullest = 0;
        for (int resource : flow.resources) {
          fullest = Math.max(fullest, used[resource]);
        }
        flow.rate /= fullest;
      }
    }
    countUse();
  }

  private void countUse() {
    used = new double[rates.length];
    for (Flow flow : flows) {
      for (int i = 0; i < flow.amounts.length; i++) {
        used[flow.resources[i]] += flow.amounts[i] * flow.rate / rates[flow.resources[i]];
      }
    }
  }

  private long queued(int resource) {
    return (long) Math.max(0, backlog[resource]);
  }

  private long toReceive(int node) {
    return queued(2 * nodes + node) + 4L * BLOCK * cluster.get(node).orders.size();
  }

  private void start(Job job, long from) {
    if (job.goal == null) {
      Plan whole = Plan.conventional(job.task.at(0).orElseThrow());
      flows.add(
          new Flow(job, new Leg(0, BLOCK, new Choice(whole, Route.direct(whole), List.of()))));
      return;
    }
    Map<Integer, String> names = new HashMap<>();
    Map<Integer, LoadReport> reports = new HashMap<>();
    for (int helper : job.controller.whomToAsk(job.task, from, job.goal)) {
      int at = job.node(helper);
      names.put(helper, "node" + at);
      reports.put(
          helper,
          new LoadReport(
              queued(at),
              handled[at] > 0 ? 1 / rates[at] : 0,
              queued(nodes + at),
              toReceive(at),
              cluster.get(at).estimator.linkByteTime()));
    }
    Queues queues =
        new Queues(
            names,
            reports,
            toReceive(job.group[9]),
            (long) Math.max(0, cluster.get(job.group[9]).crossing));
    flows.add(
        new Flow(
            job,
            job.controller.plan(job.task, from, job.goal, queues).orElseThrow().legs().get(0)));
  }
}
