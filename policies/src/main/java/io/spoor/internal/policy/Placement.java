package io.spoor.internal.policy;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Where a block of a group may go, so that the group is no worse spread than it can be. */
public final class Placement {
  private Placement() {}

  /** A DataNode, and what fails or is upgraded together with it. An empty domain is none. */
  public record Site(String node, String rack, String upgradeDomain) {}

  /**
   * Returns the best places: in the racks that hold fewest of the group, and among those in the
   * upgrade domains that do.
   *
   * @param staying where the group's other blocks are or will be, without the leaving DataNodes
   * @param inService the DataNodes that HDFS itself could use
   * @param able which of them can take the block. If none of the best can, there is no place.
   */
  public static List<Site> best(
      List<Site> staying, Collection<Site> inService, Predicate<Site> able) {
    Set<String> taken = staying.stream().map(Site::node).collect(Collectors.toSet());
    Comparator<Site> crowding =
        Comparator.<Site>comparingLong(site -> count(staying, Site::rack, site))
            .thenComparingLong(
                site ->
                    site.upgradeDomain.isEmpty() ? 0 : count(staying, Site::upgradeDomain, site));
    List<Site> free = inService.stream().filter(site -> !taken.contains(site.node)).toList();
    return free.stream()
        .min(crowding)
        .map(
            least ->
                free.stream()
                    .filter(site -> crowding.compare(site, least) == 0)
                    .filter(able)
                    .toList())
        .orElse(List.of());
  }

  private static long count(List<Site> staying, Function<Site, String> zone, Site site) {
    return staying.stream().filter(other -> zone.apply(other).equals(zone.apply(site))).count();
  }
}
