package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.ipc.Suspect;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * The groups that the DataNodes' rebuilds have left in need of care, with their files.
 *
 * @param keepers the DataNodes that have each group in mind
 */
public record SuspectList(
    ClusterClient cluster, Map<Long, List<DatanodeInfo>> keepers, List<Entry> all) {

  /** One group, as one DataNode has it in mind. */
  public record Entry(Suspect suspect, BlockOwner owner) {}

  public static SuspectList none(ClusterClient cluster) {
    return new SuspectList(cluster, new HashMap<>(), new ArrayList<>());
  }

  /** Asks every live DataNode, and has those groups forgotten that are gone. Superuser only. */
  public static SuspectList gather(ClusterClient cluster, List<Suspect.Kind> kinds)
      throws IOException {
    SuspectList list = none(cluster);
    Suspect.Question question = new Suspect.Question(cluster.id(), kinds, List.of());
    // Where several DataNodes name a group, one that has tried to heal it says more.
    Map<String, Suspect> named = new TreeMap<>();
    for (ClusterClient.Answer<List<Suspect>> answer :
        cluster.askAll((client, node) -> client.suspects(node, question))) {
      for (Suspect suspect : answer.value().orElse(List.of())) {
        list.keepers
            .computeIfAbsent(suspect.group(), first -> new ArrayList<>())
            .add(answer.node());
        named.merge(
            suspect.block() + suspect.kind(),
            suspect,
            (one, other) -> one.advice().isEmpty() ? other : one);
      }
    }
    Iterator<BlockOwner> owners =
        BlockOwner.ask(cluster.fs(), named.values().stream().map(Suspect::block).toList())
            .iterator();
    named.values().forEach(suspect -> list.all.add(new Entry(suspect, owners.next())));
    list.settle(
        list.all.stream()
            .filter(entry -> entry.owner.gone())
            .map(entry -> entry.suspect.group())
            .toList());
    list.all.removeIf(entry -> entry.owner.gone());
    return list;
  }

  public List<Entry> of(Suspect.Kind kind) {
    return all.stream().filter(entry -> entry.suspect.kind() == kind).toList();
  }

  /** Tells whether some DataNode has a group in mind. */
  public boolean has(long group) {
    return keepers.containsKey(group);
  }

  /** Has the DataNodes forget some groups, if they had them in mind. */
  public void settle(List<Long> groups) {
    List<DatanodeInfo> nodes =
        groups.stream()
            .flatMap(group -> keepers.getOrDefault(group, List.of()).stream())
            .distinct()
            .toList();
    if (!nodes.isEmpty()) {
      Suspect.Question question = new Suspect.Question(cluster.id(), List.of(), groups);
      cluster.askEach(nodes, (client, node) -> client.suspects(node, question));
    }
  }
}
