package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.internal.codec.CodeFamily;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;

/** What happens to a group over the years. Hadoop's own coders write it and rebuild it. */
public final class History {
  public final GroupCode code;
  final byte[][] truth;
  public final List<String> events = new ArrayList<>();
  private final byte[][] blocks;
  private final boolean[] young;
  private final ErasureCoderOptions shape;
  private final Random random;

  public History(int data, int parity, int chunks, Random random) throws IOException {
    this.random = random;
    shape = new ErasureCoderOptions(data, parity);
    code =
        new GroupCode(
            Optional.of(CodeFamily.named("rs").orElseThrow().code(data, parity)),
            data,
            data + parity,
            List.of(),
            false);
    truth = new byte[data + parity][chunks * Long.BYTES];
    IntStream.range(0, data).forEach(i -> random.nextBytes(truth[i]));
    new RSRawEncoder(shape)
        .encode(Arrays.copyOf(truth, data), Arrays.copyOfRange(truth, data, truth.length));
    blocks = Arrays.stream(truth).map(byte[]::clone).toArray(byte[][]::new);
    young = new boolean[truth.length];
  }

  /** Plays events such as "zero6 rebuild0". Damage leaves a block's age as it was. */
  public History play(String words) throws IOException {
    for (String word : words.split(" ")) {
      events.add(word);
      int index = Integer.parseInt(word.replaceAll("[a-z]", ""));
      switch (word.replaceAll("[0-9]", "")) {
        case "zero" -> Arrays.fill(blocks[index], (byte) 0);
        case "halfzero" -> Arrays.fill(blocks[index], 0, blocks[index].length / 2, (byte) 0);
        case "noise" -> random.nextBytes(blocks[index]);
        case "spot" ->
            ByteBuffer.wrap(blocks[index])
                .putLong(index * Long.BYTES % blocks[index].length, random.nextLong());
        case "move" -> young[index] = true;
        case "rebuild" -> rebuild(index);
        default -> throw new IllegalArgumentException(word);
      }
    }
    return this;
  }

  /** Stock reads the lowest other indices, and verifies nothing. */
  private void rebuild(int index) throws IOException {
    byte[][] inputs = new byte[blocks.length][];
    IntStream.range(0, blocks.length)
        .filter(i -> i != index)
        .limit(code.data())
        .forEach(i -> inputs[i] = blocks[i].clone());
    new RSRawDecoder(shape).decode(inputs, new int[] {index}, new byte[][] {blocks[index]});
    young[index] = true;
  }

  public List<Witness> witnesses() {
    return IntStream.range(0, blocks.length)
        .mapToObj(i -> Prints.witness(i, "node" + i, blocks[i]))
        .toList();
  }

  public Set<Witness> old(List<Witness> witnesses) {
    return witnesses.stream().filter(own -> !young[own.index()]).collect(Collectors.toSet());
  }

  public boolean isSound(int index) {
    return Arrays.equals(blocks[index], truth[index]);
  }

  public boolean isTrue(IntFunction<Hypothesis> readings) {
    return IntStream.range(0, code.data())
        .mapToObj(i -> Prints.witness(i, "", truth[i]))
        .allMatch(
            own ->
                IntStream.range(0, own.chunks())
                    .allMatch(chunk -> readings.apply(chunk).agrees(own, chunk)));
  }
}
