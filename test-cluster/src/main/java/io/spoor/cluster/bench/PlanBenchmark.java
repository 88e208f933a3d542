package io.spoor.cluster.bench;

import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What a DataNode does before a task's first byte: look a scheme up, verify it, compile it. */
@State(Scope.Thread)
public class PlanBenchmark {
  /** A policy, the blocks lost, the blocks busy and the objective, separated by slashes. */
  @Param("RS-6-3/1/0/traffic")
  public String task = "";

  private final RepairPolicy policy = new RepairPolicy();
  private final List<RepairCase> cases = new ArrayList<>();
  private Goal goal = Goal.of(Objective.TRAFFIC);
  private int next;

  /** Draws the cases, which then take turns. */
  @Setup
  public void prepare() {
    List<String> parts = List.of(task.split("/", -1));
    ReedSolomonCode code = EcPolicy.parse(parts.get(0)).code();
    int lost = Integer.parseInt(parts.get(1));
    int away = lost + Integer.parseInt(parts.get(2));
    goal = Goal.of(Objective.parse(parts.get(3)));
    Random random = new Random(1);
    for (int i = 0; i < 100; i++) {
      List<Integer> drawn = random.ints(0, code.length()).distinct().limit(away).boxed().toList();
      cases.add(RepairCase.of(code, drawn.subList(0, lost), drawn.subList(lost, away)));
    }
  }

  /** Plans one case, and compiles the rebuilder's steps for the kernel. */
  @Benchmark
  public List<Program> plan() {
    next = (next + 1) % cases.size();
    return policy.choose(cases.get(next), goal, Racks.NONE).route().steps(Step.REBUILDER).stream()
        .map(step -> Kernel.best().compile(step.transform()))
        .toList();
  }
}
