package io.spoor.cluster.bench.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.protocol.DatanodeID;

/**
 * A namespace for each daemon, a bridge for each rack, and one core bridge, on which the NameNode
 * and this process sit. The DataNodes' links and the racks' uplinks can be shaped. Frames are jumbo
 * ones, since shaping small ones would take two fifths of the processors.
 */
final class Network implements AutoCloseable {
  static final String NAME_NODE = "10.77.0.2";

  private final int nodes;
  private final int racks;

  Network(Path scratch, int nodes, int racks) throws IOException {
    this.nodes = nodes;
    this.racks = racks;
    StringBuilder hosts = new StringBuilder("127.0.0.1 localhost\n");
    hosts.append("10.77.0.1 ").append(Files.readString(Path.of("/proc/sys/kernel/hostname")));
    hosts.append(NAME_NODE + " nn\n");
    // The names of the namespaces go into a /run that only this mount namespace sees.
    StringBuilder script =
        new StringBuilder(
            """
        mkdir -p /run/netns
        mount -t tmpfs tmpfs /run/netns
        ip link set lo up
        ip link add name core mtu 9000 up type bridge
        ip addr add 10.77.0.1/24 dev core
        """);
    script.append(host("nn", NAME_NODE, "core"));
    for (int rack = 0; rack < racks; rack++) {
      script.append(
          """
          ip link add name rack# mtu 9000 up type bridge
          ip link add name uplink# mtu 9000 master rack# up type veth peer name downlink# mtu 9000
          ip link set dev downlink# master core up
          """
              .replace("#", String.valueOf(rack)));
    }
    for (int node = 0; node < nodes; node++) {
      script.append(host(name(node), address(node), rack(node)));
      hosts.append(address(node)).append(' ').append(name(node)).append('\n');
    }
    Files.writeString(scratch.resolve("hosts"), hosts);
    shell(script);
  }

  /** No packet is lost, so TCP must not take one for lost that waits long, or is overtaken. */
  private static String host(String name, String address, String bridge) {
    return """
        ip netns add %1$s
        ip link add name %1$s mtu 9000 master %3$s up type veth peer name eth0 mtu 9000 netns %1$s
        ip -n %1$s addr add %2$s/24 dev eth0
        ip -n %1$s link set eth0 up
        ip -n %1$s link set lo up
        ip -n %1$s route replace 10.77.0.0/24 dev eth0 rto_min 10s
        ip netns exec %1$s sh -c 'echo 0 >/proc/sys/net/ipv4/tcp_sack'
        """
        .formatted(name, address, bridge);
  }

  int nodes() {
    return nodes;
  }

  static String name(int node) {
    return "dn" + node;
  }

  static String address(int node) {
    return "10.77.0." + (10 + node);
  }

  static int node(DatanodeID id) {
    return Integer.parseInt(id.getIpAddr().substring(id.getIpAddr().lastIndexOf('.') + 1)) - 10;
  }

  String rack(int node) {
    return "rack" + node % racks;
  }

  /** Limits each link and uplink in both directions, or lifts a limit whose rate is 0. */
  void shape(double mbit, double uplinkMbit) throws IOException {
    StringBuilder script = new StringBuilder();
    for (int node = 0; node < nodes; node++) {
      script.append(shaper("", name(node), mbit)).append(shaper("-n " + name(node), "eth0", mbit));
    }
    for (int rack = 0; rack < racks; rack++) {
      script.append(shaper("", "uplink" + rack, uplinkMbit));
      script.append(shaper("", "downlink" + rack, uplinkMbit));
    }
    shell(script);
  }

  /**
   * The queue is deep enough to drop nothing, since a packet sent again would count against its
   * sender. Packets and windows do not shrink with the rates, so it holds up to a second of data,
   * where a switch holds milliseconds. Therefore packets under 1 KiB go first.
   */
  private static String shaper(String options, String device, double mbit) {
    String limit =
        """
        qdisc replace dev @ root handle 1: htb default 3
        class add dev @ parent 1: classid 1:1 htb rate # burst 32k cburst 32k quantum 9000
        class add dev @ parent 1:1 classid 1:2 htb prio 0 rate 1kbit ceil # cburst 32k quantum 9000
        class add dev @ parent 1:1 classid 1:3 htb prio 1 rate 1kbit ceil # cburst 32k quantum 9000
        qdisc add dev @ parent 1:3 bfifo limit 16mb
        filter add dev @ parent 1: protocol ip u32 match u16 0 0xfc00 at 2 flowid 1:2
        """;
    return "tc %s -batch - <<END%nqdisc replace dev @ root handle 2: pfifo%n%sEND%n"
        .formatted(options, mbit == 0 ? "" : limit)
        .replace("@", device)
        .replace("#", Math.round(1000 * mbit) + "kbit");
  }

  /** Returns all that the DataNodes have sent, by the kernel's count. */
  long sentBytes() throws IOException {
    return received("dn");
  }

  /** Returns all that has left a rack, for another or for the NameNode. */
  long crossRackBytes() throws IOException {
    return racks == 1 ? 0 : received("downlink");
  }

  private static long received(String prefix) throws IOException {
    return Pattern.compile("(?m)^\\s*" + prefix + "[0-9]+:\\s*([0-9]+)")
        .matcher(Files.readString(Path.of("/proc/net/dev")))
        .results()
        .mapToLong(match -> Long.parseLong(match.group(1)))
        .sum();
  }

  private static void shell(CharSequence script) throws IOException {
    Shell.run("sh", "-ec", script.toString());
  }

  @Override
  public void close() throws IOException {
    shell(
        """
        for name in $(ip -o link | grep -Eo ' (nn|core|(dn|rack|uplink)[0-9]+)[:@]' | tr -d ' :@'); do
          ip link delete dev $name
        done
        ip -all netns delete
        umount /run/netns
        """);
  }
}
