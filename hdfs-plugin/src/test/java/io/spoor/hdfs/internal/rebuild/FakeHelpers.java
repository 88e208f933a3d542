package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.stream.StepExecutor;
import io.spoor.hdfs.internal.wire.ChunkDigest;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Ready;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.auto.LoadReport;
import io.spoor.internal.policy.auto.WorkReport;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.apache.hadoop.util.DataChecksum;

/**
 * The holders of one block group, behind one loopback port. They speak the real protocol to the
 * rebuilder, and pass frames to each other in memory.
 */
final class FakeHelpers implements PortLookup, AutoCloseable {
  final byte[][] blocks;
  final ExtendedBlock group;
  final ErasureCodingPolicy policy;

  /** By block index, the offset from which a helper hangs up. At -1 it refuses the request. */
  final Map<Integer, Long> diesAt = new ConcurrentHashMap<>();

  /** By block index, the offset from which what it computes is wrong, though its block is right. */
  final Map<Integer, Long> miscomputesAt = new ConcurrentHashMap<>();

  final Set<Integer> miscomputesAsRelay = ConcurrentHashMap.newKeySet();
  final Set<Integer> damagedChecksums = ConcurrentHashMap.newKeySet();
  final Set<Integer> refusesComparisons = ConcurrentHashMap.newKeySet();
  final Set<Integer> shunned = ConcurrentHashMap.newKeySet();
  final Set<Integer> blamed = ConcurrentHashMap.newKeySet();

  /** They answer on neither port. */
  final Set<Integer> dead = ConcurrentHashMap.newKeySet();

  final Map<Integer, LoadReport> loads = new ConcurrentHashMap<>();

  /** By block index, the bytes that a helper has read. */
  final Map<Integer, Long> read = new ConcurrentHashMap<>();

  /** By block index, the chunks that its latest request was allowed at first. */
  final Map<Integer, Long> firstCredit = new ConcurrentHashMap<>();

  final AtomicInteger open = new AtomicInteger();
  final List<Socket> accepted = new CopyOnWriteArrayList<>();
  final AtomicLong sent = new AtomicLong();
  final AtomicLong sentPlainly = new AtomicLong();
  final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<List<Long>, Request> requests = new ConcurrentHashMap<>();
  private final ServerSocket server = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());

  /** Hadoop's own coder writes the parity. */
  FakeHelpers(int data, int parity, int cell, long length) throws IOException {
    policy = new ErasureCodingPolicy(new ECSchema("rs", data, parity), cell);
    group = new ExtendedBlock("pool", Long.MIN_VALUE + 32, length, 1);
    blocks = new byte[data + parity][length(0)];
    for (int index = 0; index < data; index++) {
      new Random(index).nextBytes(blocks[index]);
      Arrays.fill(blocks[index], length(index), length(0), (byte) 0);
    }
    new RSRawEncoder(new ErasureCoderOptions(data, parity))
        .encode(Arrays.copyOf(blocks, data), Arrays.copyOfRange(blocks, data, data + parity));
    threads.submit(
        () -> {
          while (true) {
            Socket socket = server.accept();
            open.incrementAndGet();
            accepted.add(socket);
            threads.submit(() -> serve(socket));
          }
        });
  }

  int length(int index) {
    return (int) StripedBlockUtil.getInternalBlockLength(group.getNumBytes(), policy, index);
  }

  /** The transfer port stands for the block's index. */
  static DatanodeInfo node(int index, String rack) {
    return new DatanodeInfoBuilder()
        .setNodeID(new DatanodeID("127.0.0.1", "localhost", "node" + index, index, 0, 0, 0))
        .setNetworkLocation(rack)
        .build();
  }

  private static Link link(Socket socket, InputStream in, OutputStream out) throws IOException {
    return new Link(socket, in, out, Duration.ofSeconds(20), Ticker.SYSTEM);
  }

  private Void serve(Socket socket) throws IOException {
    try (Link link = link(socket, socket.getInputStream(), socket.getOutputStream())) {
      socket.setTcpNoDelay(true);
      link.expectGreeting();
      Message message = new Message(Request.MAX_BYTES);
      while (true) {
        ByteBuffer body = link.receive(message, Kind.OPEN, Kind.ASK);
        if (message.is(Kind.ASK)) {
          int asked =
              StripedBlockUtil.getBlockIndex(MessageCodec.readAsk(body).block().getLocalBlock());
          link.send(
              Kind.LOAD,
              MessageCodec.write(loads.getOrDefault(asked, new LoadReport(0, 0, 0, 0, 0))));
        } else if (!stream(socket, link, MessageCodec.readRequest(body, node(0, "/")))) {
          return null;
        }
      }
    } finally {
      open.decrementAndGet();
    }
  }

  /** Returns false to hang up. */
  private boolean stream(Socket socket, Link link, Request request) throws IOException {
    int index = request.own().index();
    boolean comparison =
        request.steps().get(0).output().streams() == 0 && !request.asksOnlyForChecksums();
    if (damagedChecksums.contains(index) && !request.asksOnlyForChecksums()) {
      link.sendError(new ChecksumException("injected", 0).toString());
      return false;
    }
    if (dead.contains(index)
        || diesAt.getOrDefault(index, 0L) < 0
        || (comparison && refusesComparisons.contains(index))) {
      return false;
    }
    requests.put(List.of(request.span().id(), (long) index), request);
    link.send(
        Kind.READY,
        MessageCodec.write(
            new Ready(DataChecksum.newDataChecksum(DataChecksum.Type.CRC32, 1024), Rank.UPKEEP)));
    long allowed = MessageCodec.readGo(link.receive(new Message(0), Kind.GO));
    firstCredit.put(index, allowed);
    if (!request.asksOnlyForChecksums()) {
      read.merge(index, request.span().length(), Long::sum);
    }
    long began = System.nanoTime();
    for (long chunk = 0; chunk < request.span().chunks(); chunk++) {
      while (chunk >= allowed) {
        allowed = MessageCodec.readGo(link.receive(new Message(0), Kind.GO));
      }
      if (request.steps().get((int) chunk % request.steps().size()).output().party()
          == Step.REBUILDER) {
        socket.getOutputStream().write(frame(socket, request, chunk));
      }
    }
    if (request.ending() == Request.Ending.REPORT) {
      // All of it was computing, and so was any wait for a processor.
      link.send(Kind.DONE, MessageCodec.write(new WorkReport(0, 10 * (System.nanoTime() - began))));
    }
    return true;
  }

  private byte[] frame(Socket socket, Request request, long chunk) throws IOException {
    Span span = request.span();
    int index = request.own().index();
    int offset = (int) (span.offset() + chunk * span.chunk());
    if (offset >= diesAt.getOrDefault(index, Long.MAX_VALUE)) {
      throw new IOException("injected");
    }
    Step step = request.steps().get((int) chunk % request.steps().size());
    Map<Integer, Link> feeds = new HashMap<>();
    for (Step.Feed feed : step.inputs().subList(1, step.inputs().size())) {
      byte[] fed = frame(socket, requests.get(List.of(span.id(), (long) feed.party())), chunk);
      feeds.put(feed.party(), link(socket, new ByteArrayInputStream(fed), null));
    }
    ByteBuffer own =
        ByteBuffer.allocate(span.chunk()).put(0, blocks[index], offset, span.lengthOf(chunk));
    StepExecutor executor = new StepExecutor(span, request.steps(), feeds);
    executor.run(chunk, List.of(own));
    for (ChunkDigest digest : request.digests()) {
      long print = digest.of(own, span.lengthOf(chunk));
      executor
          .prints()
          .put(
              index,
              request.asksOnlyForChecksums() && damagedChecksums.contains(index)
                  ? print ^ 1
                  : print);
    }
    if (offset >= miscomputesAt.getOrDefault(index, Long.MAX_VALUE)
        || (step.height() > 0 && miscomputesAsRelay.contains(index))) {
      executor.outputs(chunk).forEach(out -> out.put(0, (byte) ~out.get(0)));
    }
    ByteArrayOutputStream frame = new ByteArrayOutputStream();
    executor.send(chunk, link(socket, null, frame));
    sent.addAndGet(frame.size());
    return frame.toByteArray();
  }

  /** Returns their transfer ports, on which a helper that has died for Spoor still answers. */
  TransferPort transferPorts() {
    return new TransferPort(null, Duration.ZERO) {
      @Override
      public Optional<Sums> checksums(
          DatanodeInfo holder, ExtendedBlock block, BlockChecksumOptions options)
          throws IOException {
        int index = reach(holder);
        int stripe = (int) options.getStripeLength();
        ByteBuffer crcs = ByteBuffer.allocate(4 * ((length(index) + stripe - 1) / stripe));
        for (int at = 0; at < length(index); at += stripe) {
          CRC32 crc = new CRC32();
          crc.update(blocks[index], at, Math.min(stripe, length(index) - at));
          crcs.putInt((int) crc.getValue() ^ (damagedChecksums.contains(index) ? 1 : 0));
        }
        return Optional.of(
            new Sums(DataChecksum.newDataChecksum(DataChecksum.Type.CRC32, 1024), crcs.flip()));
      }

      @Override
      public Reader open(DatanodeInfo holder, ExtendedBlock block, long offset) throws IOException {
        int index = reach(holder);
        if (refusesComparisons.contains(index) || damagedChecksums.contains(index)) {
          throw damagedChecksums.contains(index)
              ? new ChecksumException("injected", 0)
              : new IOException("injected");
        }
        ByteBuffer bytes = ByteBuffer.wrap(blocks[index], 0, length(index)).position((int) offset);
        return new Reader() {
          @Override
          public void read(byte[] into, int length) {
            bytes.get(into, 0, length);
            sentPlainly.addAndGet(length);
          }

          @Override
          public void close() {}
        };
      }
    };
  }

  private int reach(DatanodeInfo holder) throws IOException {
    if (dead.contains(holder.getXferPort())) {
      throw new IOException("injected");
    }
    return holder.getXferPort();
  }

  /** Returns a piece of some blocks as Hadoop's own decoder makes it from the first k sources. */
  byte[][] decode(List<Integer> sources, List<Integer> lost, int at, int length)
      throws IOException {
    byte[][] inputs = new byte[blocks.length][];
    sources.forEach(index -> inputs[index] = Arrays.copyOfRange(blocks[index], at, at + length));
    byte[][] outputs = new byte[lost.size()][length];
    new RSRawDecoder(new ErasureCoderOptions(policy.getNumDataUnits(), policy.getNumParityUnits()))
        .decode(inputs, lost.stream().mapToInt(i -> i).toArray(), outputs);
    return outputs;
  }

  @Override
  public boolean mayHelp(DatanodeID node) {
    return !shunned.contains(node.getXferPort());
  }

  @Override
  public int locate(DatanodeID node) {
    return server.getLocalPort();
  }

  @Override
  public void failed(DatanodeID node, IOException cause) {
    blamed.add(node.getXferPort());
  }

  @Override
  public void close() throws IOException {
    server.close();
    threads.shutdownNow();
  }
}
