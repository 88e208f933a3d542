package io.spoor.cluster.bench.lab;

/**
 * What one run of the scale model tries.
 *
 * @param objective the DataNodes' objective, or {@code stock} for Spoor switched off
 * @param paced whether the NameNode uses {@code SpoorPlacementPolicy}
 */
public record Contestant(String objective, boolean paced) {
  /** What all others are compared with. */
  public static final Contestant STOCK = new Contestant("stock", false);

  /** Returns the name of the placement policy, as {@code --placement} takes it. */
  public String placement() {
    return paced ? "spoor" : "hadoop";
  }
}
