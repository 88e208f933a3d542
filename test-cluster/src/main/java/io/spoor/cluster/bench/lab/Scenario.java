package io.spoor.cluster.bench.lab;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.internal.policy.EcPolicy;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;

/** What is lost, and on what kind of cluster. */
public enum Scenario {
  /** One block, all DataNodes in one rack. */
  BLOCK,
  /** One block, on the fewest racks of which any one may fail. */
  RACKS,
  /** A DataNode, with the NameNode's stream limits raised. */
  NODE,
  /** A DataNode, with the NameNode's default limits. */
  NODE_DEFAULTS,
  /** A DataNode leaves, at raised limits. Stock only decommissions it, and Spoor drains it too. */
  DRAIN,
  /** The same at default limits. */
  DRAIN_DEFAULTS,
  /** Nothing is lost, and all is scrubbed. */
  SCRUB;

  /** Reads a name, or throws {@link IllegalArgumentException}. */
  public static Scenario parse(String name) {
    return Arrays.stream(values())
        .filter(scenario -> scenario.label().equalsIgnoreCase(name.strip()))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no scenario '"
                        + name
                        + "': use block, racks, node, node-defaults, drain, drain-defaults or scrub"));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Tells whether a whole DataNode is lost. */
  public boolean losesNode() {
    return this == NODE || this == NODE_DEFAULTS;
  }

  /** Tells whether a DataNode leaves in good order. */
  public boolean drains() {
    return this == DRAIN || this == DRAIN_DEFAULTS;
  }

  /** Tells whether only the scale model has it. */
  public boolean needsModel() {
    return drains() || this == SCRUB;
  }

  int racks(EcPolicy policy) {
    return this == RACKS ? (policy.data() + 2 * policy.parity() - 1) / policy.parity() : 1;
  }

  /**
   * With one spare DataNode, in each rack if there are several, the NameNode has little to choose.
   */
  int nodes(EcPolicy policy) {
    return this == RACKS
        ? racks(policy) * (policy.parity() + 1)
        : policy.data() + policy.parity() + 1;
  }

  Map<String, String> settings() {
    return this == NODE_DEFAULTS || this == DRAIN_DEFAULTS
        ? Map.of()
        : EmbeddedCluster.RAISED_LIMITS;
  }
}
