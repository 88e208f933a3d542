package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.wire.Ask;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.internal.policy.auto.LoadReport;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Connections to helpers that have no request yet. Closing gives up those that no flow took. */
public final class HelperLinks implements AutoCloseable {
  private final Connector connector;
  private final PortLookup ports;

  private final IdleLinks idle;
  private final Map<Integer, Held> held = new ConcurrentHashMap<>();

  /** The source has its port. */
  record Held(Source source, Link link) {}

  /** The helpers that have just told their loads. */
  private final Set<Integer> asked = ConcurrentHashMap.newKeySet();

  /** Creates an empty set. Helpers that are asked for their loads may have an idle connection. */
  public HelperLinks(Connector connector, PortLookup ports, IdleLinks idle) {
    this.idle = idle;
    this.connector = connector;
    this.ports = ports;
  }

  Connector connector() {
    return connector;
  }

  IdleLinks idle() {
    return idle;
  }

  public Map<Integer, LoadReport> ask(Collection<Source> sources) throws HelperException {
    Map<Integer, LoadReport> loads = new ConcurrentHashMap<>(askConnected(sources));
    asked.addAll(loads.keySet());
    run(
        sources.stream().filter(source -> !loads.containsKey(source.index())).toList(),
        source -> loads.put(source.index(), ask(open(source), source)));
    asked.addAll(loads.keySet());
    return loads;
  }

  /**
   * Asks over idle connections, which takes no thread. Whatever fails here is tried again on a new
   * connection, and only that counts against the helper.
   */
  private Map<Integer, LoadReport> askConnected(Collection<Source> sources) {
    List<Held> questioned = new ArrayList<>();
    for (Source source : sources) {
      idle.take(source)
          .ifPresent(
              helper -> {
                held.put(source.index(), helper);
                try {
                  question(helper.link, helper.source);
                  questioned.add(helper);
                } catch (IOException e) {
                  drop(helper);
                }
              });
    }
    Map<Integer, LoadReport> loads = new HashMap<>();
    long deadline = connector.ticker().nanos() + connector.timeout().toNanos();
    for (Held helper : questioned) {
      try {
        long left = deadline - connector.ticker().nanos();
        helper.link.setTimeout(Duration.ofMillis(Math.max(1, TimeUnit.NANOSECONDS.toMillis(left))));
        LoadReport load = answer(helper.link);
        helper.link.setTimeout(connector.timeout());
        loads.put(helper.source.index(), load);
      } catch (IOException e) {
        drop(helper);
      }
    }
    return loads;
  }

  private void drop(Held helper) {
    held.remove(helper.source.index());
    helper.link.close();
  }

  boolean haveAnswered(Collection<Integer> helpers) {
    return asked.containsAll(helpers);
  }

  /**
   * Tells whether a helper answers, and has a queue of other work. Then it is late because it is
   * busy, and stock's reader would wait for it just as long.
   *
   * @param length the bytes that it was asked to read
   */
  boolean isBusy(Source located, long length) {
    try (Link link = connector.connect(located)) {
      LoadReport load = ask(link, located);
      return Math.max(load.toRead(), load.toSend()) > 2 * length;
    } catch (IOException e) {
      return false;
    }
  }

  private static LoadReport ask(Link link, Source source) throws IOException {
    question(link, source);
    return answer(link);
  }

  private static void question(Link link, Source source) throws IOException {
    link.send(Kind.ASK, MessageCodec.write(new Ask(source.block(), source.token())));
  }

  private static LoadReport answer(Link link) throws IOException {
    return MessageCodec.readLoad(link.receive(new Message(0), Kind.LOAD));
  }

  /** Connects to the sources where need be, and hands their links over, by block index. */
  Map<Integer, Held> take(List<Source> sources) throws HelperException {
    run(sources.stream().filter(source -> !held.containsKey(source.index())).toList(), this::open);
    Map<Integer, Held> taken = new HashMap<>();
    sources.forEach(source -> taken.put(source.index(), held.remove(source.index())));
    return taken;
  }

  /** Acts on all sources at once, and remembers which failed. */
  void run(Collection<Source> sources, Connector.Action action) throws HelperException {
    try {
      connector.forEach(sources, action);
    } catch (HelperException e) {
      for (Source source : sources) {
        IOException cause = e.causes().get(source.index());
        if (cause != null) {
          ports.failed(source.node(), cause);
        }
      }
      throw e;
    }
  }

  /** Acts on the sources one by one, on this thread, and stops at the first that fails. */
  void runInTurn(Collection<Source> sources, Connector.Action action) throws HelperException {
    for (Source source : sources) {
      try {
        action.run(source);
      } catch (IOException e) {
        ports.failed(source.node(), e);
        throw new HelperException(Map.of(source.index(), e));
      }
    }
  }

  private Link open(Source source) throws IOException {
    try {
      return connectOnce(source);
    } catch (ConnectException e) {
      // The DataNode may have restarted, on another port.
      ports.failed(source.node(), e);
      return connectOnce(source);
    }
  }

  private Link connectOnce(Source source) throws IOException {
    Source located = source.at(ports.locate(source.node()));
    Link link = connector.connect(located);
    held.put(source.index(), new Held(located, link));
    return link;
  }

  @Override
  public void close() {
    held.forEach(
        (index, helper) -> {
          if (asked.contains(index)) {
            idle.keep(helper);
          } else {
            helper.link.close();
          }
        });
    held.clear();
  }
}
