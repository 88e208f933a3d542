package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.wire.PeerException;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.Task;
import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** The sources of one order, and what has been learnt about each. */
final class Helpers {
  private final DataNode node;
  private final PortLookup ports;
  private final Order order;
  private final List<Holder> all;

  /** They did not deliver. Stock's reader may still try them, since it needs no plugin. */
  private final Set<Holder> failed = new HashSet<>();

  /** Their bytes are wrong, or may be. Nobody reads them again. */
  private final Set<Holder> distrusted = new HashSet<>();

  /** They cannot vouch for the others, not even over their transfer ports. */
  private final Set<Holder> mute = new HashSet<>();

  /** Takes the order's own sources, and then the busy holders that were found. */
  Helpers(DataNode node, PortLookup ports, Order order, List<Holder> found) {
    this.node = node;
    this.ports = ports;
    this.order = order;
    all = Stream.concat(order.sources().stream(), found.stream()).distinct().toList();
    all.stream().filter(holder -> !ports.mayHelp(holder.node())).forEach(failed::add);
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
    return all.stream().filter(holder -> !distrusted.contains(holder));
  }

  /**
   * Returns every trusted copy that holds anything, and may still answer on one port or the other.
   */
  List<Holder> live() {
    return trusted()
        .filter(holder -> !mute.contains(holder) && order.block(holder.index()).getNumBytes() > 0)
        .toList();
  }

  /** Returns one live holder for each block but some. */
  List<Holder> liveBut(Collection<Integer> indices) {
    return List.copyOf(
        firstOfEach(live().stream().filter(holder -> !indices.contains(holder.index()))).values());
  }

  boolean hasFailed(Holder holder) {
    return failed.contains(holder);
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
      sources.put(index, source(Objects.requireNonNull(usable.get(index))));
    }
    return sources;
  }

  Source source(Holder holder) throws IOException {
    ExtendedBlock block = order.block(holder.index());
    return new Source(block, TransferPort.token(node, block), holder.node(), 0);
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
              if (PeerException.isDamage(cause) || PeerException.isGone(cause)) {
                mute.add(holder);
              }
            });
  }

  void distrust(Holder holder) {
    distrusted.add(holder);
  }

  void mute(Holder holder) {
    mute.add(holder);
  }
}
