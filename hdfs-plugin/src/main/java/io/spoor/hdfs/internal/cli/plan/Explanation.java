package io.spoor.hdfs.internal.cli.plan;

import io.spoor.hdfs.internal.cli.support.HelperBits;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.internal.planner.Bounds;
import io.spoor.internal.planner.CooperativeRepair;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Choice;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Racks;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.hadoop.thirdparty.com.google.common.collect.Iterables;
import org.jspecify.annotations.Nullable;

/** A choice of plan, set beside stock, the other candidates and the bounds. */
record Explanation(
    String code, RepairCase repair, List<Integer> busy, Goal goal, Racks racks, Choice choice) {

  PlanReport data() {
    Route route = choice.route();
    return new PlanReport(
        code,
        repair.lost(),
        busy,
        goal.objective().toString(),
        choice.candidates().get(0).source(),
        Figures.rounded(route.bits()),
        stockBits(),
        Figures.rounded(route.busiestLinkBits()),
        Figures.rounded(racks.crossBits(route)),
        choice.readers().size(),
        repair.needed(),
        helpers().stream().map(h -> new HelperBits(h, sent(h))).toList(),
        choice.candidates().stream()
            .map(c -> new PlanReport.Weighed(c.source(), c.bits(), c.projections().size()))
            .toList(),
        Bounds.of(repair),
        cooperation(obstacle -> {})
            .map(c -> new PlanReport.Cooperative(c.totalBits(), c.intakeBits(), isCheaper(c)))
            .orElse(null));
  }

  String text() {
    Route route = choice.route();
    Route stock = Route.direct(Plan.conventional(repair));
    Table costs = new Table().row("For each byte position", "Spoor", "stock", "");
    compare(costs, "bits sent", route.bits(), stockBits());
    compare(costs, "bits on the busiest link", route.busiestLinkBits(), stockBits());
    if (!racks.equals(Racks.NONE)) {
      compare(costs, "bits between racks", racks.crossBits(route), racks.crossBits(stock));
    }
    compare(costs, "blocks read from disk", choice.readers().size(), repair.needed());
    Table helpers = new Table().row("Helper", "bits", "sends to");
    helpers().forEach(helper -> helpers.row(helper, sent(helper), destination(helper)));
    Table candidates = new Table().row("Scheme, sent directly", "bits", "helpers");
    String mark = " (chosen)";
    for (var candidate : choice.candidates()) {
      candidates.row(candidate.source() + mark, candidate.bits(), candidate.projections().size());
      mark = "";
    }
    Bounds bounds = Bounds.of(repair);
    return String.join(
        System.lineSeparator(),
        "%s, lost %s%s%s, objective %s%n"
            .formatted(
                code,
                repair.lost(),
                busy.isEmpty() ? "" : ", busy " + busy,
                repair.weights().isEmpty() ? "" : ", weights " + repair.weights(),
                goal.objective()),
        costs.toString(),
        helpers.toString(),
        candidates.toString(),
        "No linear scheme sends fewer than %d bits (bounds: cut-set %d, fractional %d, integral %d).%n%s"
            .formatted(
                bounds.best(),
                bounds.cutSet(),
                bounds.fractional(),
                bounds.integral(),
                repair.outputs() < 2 ? "" : describeCooperation()));
  }

  private static void compare(Table table, String name, double ours, double stock) {
    table.row(name, Figures.rounded(ours), Figures.rounded(stock), Output.change(ours, stock));
  }

  private int stockBits() {
    return 8 * repair.needed();
  }

  private List<Integer> helpers() {
    return choice.route().helpers().stream().sorted().toList();
  }

  private Number sent(int helper) {
    return Figures.rounded(choice.route().bits((from, to) -> from == helper));
  }

  private String destination(int helper) {
    List<Step> steps = choice.route().steps(helper);
    int party = steps.get(0).output().party();
    if (steps.stream().anyMatch(step -> step.output().party() != party)) {
      return "each helper in turn";
    }
    if (steps.get(0).output().streams() == 0) {
      return "rebuilder, stored checksums only";
    }
    return party == Step.REBUILDER ? "rebuilder" : "helper " + party;
  }

  /** Returns the cheapest cooperative repair, and tells what rules each other one out. */
  private Optional<CooperativeRepair> cooperation(Consumer<String> obstacles) {
    if (repair.outputs() < 2) {
      return Optional.empty();
    }
    List<CooperativeRepair> found = new ArrayList<>();
    for (int subfield : CooperativeRepair.subfields(repair.reedSolomon())) {
      try {
        found.add(new CooperativeRepair(repair, subfield));
      } catch (IllegalArgumentException e) {
        obstacles.accept(String.valueOf(e.getMessage()));
      }
    }
    return found.stream().min(Comparator.comparingInt(CooperativeRepair::totalBits));
  }

  /** A single rebuilder must also pass on every block but its own. */
  private int centralBits() {
    return choice.plan().bits() + 8 * (repair.outputs() - 1);
  }

  private boolean isCheaper(CooperativeRepair cooperative) {
    return cooperative.totalBits() < centralBits();
  }

  private String describeCooperation() {
    List<String> obstacles = new ArrayList<>();
    CooperativeRepair found = cooperation(obstacles::add).orElse(null);
    if (found == null) {
      // The largest subfield comes last, and asks for the least.
      return "Not weighed: %s.%n".formatted(Iterables.getLast(obstacles, ""));
    }
    return "Cooperative repair takes %d bits into each rebuilder and %d in all, against %d with one rebuilder that passes the blocks on: it is %s.%n"
        .formatted(
            found.intakeBits(),
            found.totalBits(),
            centralBits(),
            isCheaper(found) ? "cheaper" : "no cheaper");
  }

  /** What {@code plan --json} prints. */
  record PlanReport(
      String policy,
      List<Integer> lost,
      List<Integer> busy,
      String objective,
      String scheme,
      Number bitsPerByte,
      int stockBitsPerByte,
      Number busiestLinkBitsPerByte,
      Number crossRackBitsPerByte,
      int diskReads,
      int stockDiskReads,
      List<HelperBits> helpers,
      List<Weighed> candidates,
      Bounds bounds,
      @Nullable Cooperative cooperative) {
    record Weighed(String scheme, int bits, int helpers) {}

    record Cooperative(int totalBits, int intakeBits, boolean cheaper) {}
  }
}
