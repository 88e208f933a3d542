package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.policy.EcPolicy;
import io.spoor.policy.Racks;
import io.spoor.policy.Task;
import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.security.token.Token;

/** The sources of one order, and what has been learnt about each. */
final class Helpers {
  private final DataNode node;
  private final PortLookup ports;
  private final Order order;

  /** They did not deliver. Stock's reader may still try them, since it needs no plugin. */
  private final Set<Holder> failed = new HashSet<>();

  /** Indices whose bytes are wrong, or may be. Nobody reads them again. */
  private final Set<Integer> distrusted = new HashSet<>();

  Helpers(DataNode node, PortLookup ports, Order order) {
    this.node = node;
    this.ports = ports;
    this.order = order;
    order.sources().stream().filter(holder -> !ports.mayHelp(holder.node())).forEach(failed::add);
  }

  /** Returns one holder for each index that can still help, in stock's order. */
  Map<Integer, Holder> usable() {
    return firstOfEach(trusted().filter(holder -> !failed.contains(holder)));
  }

  /** Returns one holder for each trusted index, those that never failed first. */
  List<Holder> forStock() {
    return List.copyOf(
        firstOfEach(trusted().sorted(Comparator.comparing(failed::contains))).values());
  }

  private Stream<Holder> trusted() {
    return order.sources().stream().filter(holder -> !distrusted.contains(holder.index()));
  }

  private static Map<Integer, Holder> firstOfEach(Stream<Holder> holders) {
    return holders.collect(
        Collectors.toMap(Holder::index, holder -> holder, (a, b) -> a, LinkedHashMap::new));
  }

  boolean anyFailed() {
    return !failed.isEmpty();
  }

  /** Returns the task as it now stands. */
  Task task(EcPolicy policy) {
    Map<Integer, Holder> usable = usable();
    // With more targets than missing blocks, Hadoop also writes index 0, which then cannot help.
    usable.keySet().removeAll(order.lost());
    Map<Integer, String> racks = new HashMap<>();
    usable.forEach(
        (index, holder) -> racks.put(index, String.valueOf(holder.node().getNetworkLocation())));
    return new Task(
        policy,
        order.group().getNumBytes(),
        order.lost(),
        List.copyOf(usable.keySet()),
        new Racks(racks, order.rack()));
  }

  /** Returns the task as stock sees it: every source counts, with or without the plugin. */
  Task asOrdered(EcPolicy policy) {
    List<Integer> all = order.sources().stream().map(Holder::index).distinct().toList();
    return new Task(policy, order.group().getNumBytes(), order.lost(), all, Racks.NONE);
  }

  /** Returns usable helpers with fresh tokens. */
  Map<Integer, Source> sources(Collection<Integer> indices) throws IOException {
    Map<Integer, Source> sources = new LinkedHashMap<>();
    Map<Integer, Holder> usable = usable();
    for (int index : indices) {
      ExtendedBlock block = block(index);
      Token<BlockTokenIdentifier> token =
          node.getBlockAccessToken(
              block, EnumSet.of(AccessMode.READ), StorageType.EMPTY_ARRAY, new String[0]);
      sources.put(
          index, new Source(block, token, Objects.requireNonNull(usable.get(index)).node(), 0));
    }
    return sources;
  }

  /** Returns those that are not in the rebuilder's rack. */
  Set<Integer> far(Collection<Integer> indices) {
    return usable().values().stream()
        .filter(
            holder ->
                indices.contains(holder.index())
                    && !order.rack().equals(String.valueOf(holder.node().getNetworkLocation())))
        .map(Holder::index)
        .collect(Collectors.toSet());
  }

  ExtendedBlock block(int index) {
    return StripedBlockUtil.constructInternalBlock(order.group(), order.policy(), index);
  }

  Holder holder(int index) {
    return Objects.requireNonNull(usable().get(index));
  }

  void fail(HelperException e) {
    e.causes()
        .forEach(
            (index, cause) -> {
              Holder holder = holder(index);
              ports.failed(holder.node(), cause);
              failed.add(holder);
            });
  }

  void distrust(Collection<Integer> indices) {
    distrusted.addAll(indices);
  }
}
