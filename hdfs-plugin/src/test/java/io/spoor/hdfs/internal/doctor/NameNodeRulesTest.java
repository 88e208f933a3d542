package io.spoor.hdfs.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.hdfs.SpoorPlacementPolicy;
import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import io.spoor.hdfs.internal.doctor.Doctor.Finding;
import io.spoor.hdfs.internal.ipc.OrderReport;
import io.spoor.hdfs.internal.status.NameNodeLimits;
import io.spoor.hdfs.internal.status.Pacing;
import io.spoor.hdfs.internal.status.Pacing.Fleet;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class NameNodeRulesTest {
  private static final String IN_USE =
      "{\"beans\":[{\"Active\":0,\"Faults\":9},{\"Active\":1,\"Faults\":%d}]}";

  private static Fleet fleet(int rebuilders, double shortOnes, double perSecond) {
    return new Fleet(
        12,
        Collections.nCopies(rebuilders, new OrderReport(100, shortOnes, perSecond)),
        6,
        128 << 20);
  }

  private static List<Finding> findings(int multiplier, String page, Fleet fleet) {
    JsonNode beans = NameNodeWeb.beans(Optional.of(page.getBytes(StandardCharsets.UTF_8)));
    Pacing pacing = Pacing.of(!page.isEmpty(), beans, fleet, 3, 32);
    FindingList findings = new FindingList(new ArrayList<>(), "NameNode");
    NameNodeRules.examine(findings, new NameNodeLimits(32, 64, multiplier, true), pacing, fleet, 8);
    return findings.all();
  }

  private static int multiplier(Fleet fleet) {
    return Pacing.of(false, NameNodeWeb.beans(Optional.empty()), fleet, 3, 32).multiplier();
  }

  @Test
  void theMultiplierFollowsWhatTheDataNodesHaveDone() {
    assertThat(multiplier(fleet(12, 0, 0))).as("twelve spinning disks").isEqualTo(3);
    assertThat(multiplier(fleet(12, 0, 2))).isEqualTo(5);
    assertThat(multiplier(fleet(4, 0, 3))).as("one rack takes all").isEqualTo(2);
    assertThat(multiplier(fleet(12, 0, 0.01))).isOne();
  }

  @Test
  void shortOrdersAreAProblemUntilEitherCureIsInPlace() {
    assertThat(findings(10, "", fleet(12, 1, 2))).isEmpty();
    assertThat(findings(10, "", fleet(12, 60, 2)))
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.problem()).isTrue();
              assertThat(finding.what()).startsWith("60% of recent orders were short of sources");
              assertThat(finding.fix())
                  .contains(SpoorPlacementPolicy.class.getName(), "per.iteration to 5");
            });
    assertThat(findings(5, "", fleet(12, 60, 2)))
        .extracting(Finding::problem)
        .containsExactly(false);
    assertThat(findings(10, IN_USE.formatted(0), fleet(12, 60, 2)))
        .extracting(Finding::problem)
        .containsExactly(false);
  }

  @Test
  void onlyWithPacingIsTheMultiplierRaisedBeyondTheDataNodes() {
    assertThat(findings(2, "", fleet(12, 0, 2)).get(0).fix()).contains("per.iteration to 5");
    assertThat(findings(2, IN_USE.formatted(0), fleet(12, 0, 2)).get(0).fix())
        .contains("per.iteration to 10");
  }

  @Test
  void aPolicyWithFaultsOrThatDidNotStartIsAProblem() {
    assertThat(findings(10, IN_USE.formatted(0), fleet(12, 0, 2))).isEmpty();
    assertThat(findings(10, IN_USE.formatted(2), fleet(12, 0, 2)).get(0).what())
        .contains("a fault");
    assertThat(findings(10, "{\"beans\":[]}", fleet(12, 0, 2)).get(0).what())
        .contains("does not pace");
  }
}
