package io.spoor.internal.policy;

import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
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
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A fluid model of a cluster that rebuilds blocks of size 1. Each node runs eight tasks at once,
 * and tasks that share a disk, a link or an uplink share its rate. Rebuilders know the true loads.
 */
final class Simulator {
  private static final RepairPolicy POLICY = new RepairPolicy();
  private static final ReedSolomonCode CODE = EcPolicy.parse("RS-6-3").code();
  private static final int THREADS = 8;

  private final int nodes;
  private final int racks;

  /** By resource: disks, then sending, receiving, and the racks' ways out and in. */
  private final double[] rates;

  private final double[] backlog;
  final double[] handled;
  private final Random random = new Random(1);
  private final List<Deque<int[]>> orders = new ArrayList<>();
  private final List<Flow> flows = new ArrayList<>();
  private final int[] running;
  private boolean even;
  double bits;

  private static final class Flow {
    int[] resources;
    double[] needs;
    int rebuilder;
    double left = 1;
    double rate = 1;
  }

  Simulator(int nodes, int racks, IntToDoubleFunction disk, double link, double uplink) {
    this.nodes = nodes;
    this.racks = racks;
    rates = new double[3 * nodes + 2 * racks];
    Arrays.setAll(rates, i -> i < nodes ? disk.applyAsDouble(i) : i < 3 * nodes ? link : uplink);
    backlog = new double[rates.length];
    handled = new double[rates.length];
    running = new int[nodes];
    IntStream.range(0, nodes).forEach(node -> orders.add(new ArrayDeque<>()));
  }

  private static List<Hop> hops(Route route) {
    List<Hop> hops = new ArrayList<>();
    for (int helper : route.helpers()) {
      List<Step> steps = route.steps(helper);
      for (Step step : steps) {
        hops.add(
            new Hop(
                helper, step.output().party(), (double) step.output().totalBits() / steps.size()));
      }
    }
    return hops;
  }

  /** Prefers targets that have few orders, as drain does. The NameNode picks them at random. */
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

  /** Returns the time to rebuild so many blocks of node 0. Stock has no goal. */
  double run(int blocks, Goal goal) {
    for (int block = 0; block < blocks; block++) {
      int[] group = place();
      for (int tries = 0; even && tries < 20; tries++) {
        int[] other = place();
        group = orders.get(other[9]).size() < orders.get(group[9]).size() ? other : group;
      }
      orders.get(group[9]).add(group);
    }
    double time = 0;
    for (int done = 0; done < blocks; ) {
      // The nodes take turns, as their heartbeats do.
      for (int round = 0; round < THREADS; round++) {
        for (int node = 0; node < nodes; node++) {
          if (running[node] < THREADS && !orders.get(node).isEmpty()) {
            start(orders.get(node).remove(), goal);
          }
        }
      }
      share();
      double[] ends = flows.stream().mapToDouble(flow -> flow.left / flow.rate).sorted().toArray();
      double step = ends[ends.length / 100];
      time += step;
      for (Flow flow : flows) {
        double part = Math.min(flow.left, step * flow.rate);
        flow.left -= part;
        for (int i = 0; i < flow.needs.length; i++) {
          backlog[flow.resources[i]] -= flow.needs[i] * part;
        }
        running[flow.rebuilder] -= flow.left < 1e-9 ? 1 : 0;
        done += flow.left < 1e-9 ? 1 : 0;
      }
      flows.removeIf(flow -> flow.left < 1e-9);
    }
    return time;
  }

  /** Scales each flow by its fullest resource, until each has one that is full. */
  private void share() {
    flows.forEach(flow -> flow.rate = 1);
    for (int round = 0; round < 6; round++) {
      double[] used = new double[rates.length];
      for (Flow flow : flows) {
        for (int i = 0; i < flow.needs.length; i++) {
          used[flow.resources[i]] += flow.needs[i] * flow.rate / rates[flow.resources[i]];
        }
      }
      for (Flow flow : flows) {
        double fullest = 0;
        for (int resource : flow.resources) {
          fullest = Math.max(fullest, used[resource]);
        }
        flow.rate /= fullest;
      }
    }
  }

  private Load load(int resource, double more) {
    return new Load((Math.max(0, backlog[resource]) + more) / rates[resource], 1 / rates[resource]);
  }

  private void start(int[] group, Goal goal) {
    IntUnaryOperator node = party -> group[party == Step.REBUILDER ? 9 : party];
    int lost = IntStream.range(0, 9).filter(i -> group[i] == 0).findAny().orElseThrow();
    RepairCase repair = RepairCase.of(CODE, List.of(lost), List.of());
    Map<Integer, Load> disks = new HashMap<>();
    Map<Integer, Load> sending = new HashMap<>();
    Map<Integer, Load> receiving = new HashMap<>();
    Map<Integer, String> names = new HashMap<>();
    for (int party = Step.REBUILDER; party < 9; party++) {
      int at = node.applyAsInt(party);
      disks.put(party, load(at, 0));
      sending.put(party, load(nodes + at, 0));
      receiving.put(party, load(2 * nodes + at, 4 * orders.get(at).size()));
      names.put(party, "/" + at % racks);
    }
    Loads loads =
        new Loads(disks, sending, receiving, load(3 * nodes + racks + group[9] % racks, 0), 0);
    Plan whole = Plan.conventional(repair);
    Choice choice =
        goal == null
            ? new Choice(whole, Route.direct(whole), List.of())
            : POLICY.choose(
                repair, goal, new Racks(names, names.get(Step.REBUILDER)), loads.blurred(random));
    Route route = choice.route();
    Flow flow = new Flow();
    Map<Integer, Double> needs = new HashMap<>();
    flow.rebuilder = group[9];
    choice.readers().forEach(helper -> needs.put(group[helper], 1.0));
    for (Hop hop : hops(route).stream().filter(own -> own.bits() > 0).toList()) {
      int from = node.applyAsInt(hop.from());
      int to = node.applyAsInt(hop.to());
      List<Integer> way =
          List.of(
              nodes + from,
              2 * nodes + to,
              3 * nodes + from % racks,
              3 * nodes + racks + to % racks);
      way.subList(0, from % racks == to % racks ? 2 : 4)
          .forEach(r -> needs.merge(r, hop.bits() / 8, Double::sum));
    }
    flow.resources = needs.keySet().stream().mapToInt(resource -> resource).toArray();
    flow.needs = needs.values().stream().mapToDouble(need -> need).toArray();
    needs.forEach(
        (resource, need) -> {
          backlog[resource] += need;
          handled[resource] += need;
        });
    bits += route.bits();
    running[flow.rebuilder]++;
    flows.add(flow);
  }
}
