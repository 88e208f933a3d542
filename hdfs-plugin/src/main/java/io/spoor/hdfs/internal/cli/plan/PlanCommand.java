package io.spoor.hdfs.internal.cli.plan;

import io.spoor.hdfs.internal.cli.support.GoalOptions;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.Choice;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code spoor plan}. */
@Command(
    name = "plan",
    description = "Shows how some lost blocks would be rebuilt, and why.",
    footer = {
      "",
      "Examples:",
      "  spoor plan --policy RS-10-4 --lost 3",
      "  spoor plan --policy rs-6-3 --lost 3 --racks a,a,a,b,b,b,c,c,c",
      "  spoor plan --policy RS-6-3 --lost 3 --load disk=2,disk.5=6,link=1",
      "  spoor plan --n 256 --k 79 --lost 0,1 --weights 1,1"
    })
public final class PlanCommand extends ReportCommand {

  @Option(names = "--policy", paramLabel = "P", description = "A policy, such as RS-6-3.")
  private @Nullable EcPolicy policy;

  @Option(
      names = {"--n", "-n"},
      paramLabel = "N",
      description = "In place of a policy: an rs code of up to 256 blocks,")
  private int length;

  @Option(
      names = {"--k", "-k"},
      paramLabel = "K",
      description = "of which this many are data.")
  private int dimension;

  @Option(
      names = "--lost",
      required = true,
      paramLabel = "I,...",
      description = "The lost block indices, from 0.")
  private List<String> lost = new ArrayList<>();

  @Option(names = "--busy", paramLabel = "I,...", description = "Blocks that cannot help.")
  private List<String> busy = new ArrayList<>();

  @Option(
      names = "--weights",
      paramLabel = "W,...",
      description = "Get only this weighted sum of the lost blocks; each from 1 to 255.")
  private List<String> weights = new ArrayList<>();

  @Option(
      names = "--racks",
      paramLabel = "R,...",
      description = "The rack of each block. The rebuilder is in the first lost block's.")
  private List<String> racks = new ArrayList<>();

  @Option(
      names = "--load",
      paramLabel = "WHAT=S[+Q],...",
      description =
          "Seconds that a block takes, and that are queued: for disk, link or uplink, or for one such as disk.3 or link.rebuilder. Makes auto the default.")
  private List<String> loads = new ArrayList<>();

  @Mixin private final GoalOptions options = new GoalOptions();

  @Override
  public Integer call() {
    ReedSolomonCode code = code();
    List<Integer> away = Values.numbers("--busy", busy);
    RepairCase repair =
        RepairCase.of(code, Values.numbers("--lost", lost), away)
            .withWeights(Values.numbers("--weights", weights));
    Racks topology = topology(code, Values.list(racks), repair.lost().get(0));
    Goal goal = options.goal(code, loads.isEmpty() ? Objective.TRAFFIC : Objective.AUTO);
    Choice choice =
        new RepairPolicy()
            .choose(repair, goal, topology, LoadOption.parse(Values.list(loads), code.length()));
    Explanation explanation =
        new Explanation(
            policy == null ? "(" + length + "," + dimension + ")" : policy.toString(),
            repair,
            away,
            goal,
            topology,
            choice);
    print(explanation.data(), () -> out().print(explanation.text()));
    return 0;
  }

  private ReedSolomonCode code() {
    if ((policy == null) == (length == 0 && dimension == 0)) {
      throw new IllegalArgumentException("give either --policy, or --n and --k");
    }
    return policy == null ? CodeFamily.RS.code(dimension, length - dimension) : policy.code();
  }

  private static Racks topology(ReedSolomonCode code, List<String> racks, int firstLost) {
    if (racks.isEmpty()) {
      return Racks.NONE;
    }
    if (racks.size() != code.length() || racks.contains("")) {
      throw new IllegalArgumentException(
          "--racks needs a name for each of the " + code.length() + " blocks");
    }
    return new Racks(
        IntStream.range(0, racks.size()).boxed().collect(Collectors.toMap(i -> i, racks::get)),
        racks.get(firstLost));
  }
}
