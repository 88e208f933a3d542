package io.spoor.cluster.support;

import io.spoor.cluster.embedded.Group;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawDecoder;

/** Gives a stored group a history, by changing its block files where they lie. */
public record Past(ClusterFixture fixture, Group group) {
  /** Plays events such as "zeros6 rebuild0", with the kinds of {@link ClusterFixture#damage}. */
  public Group play(String events) throws IOException {
    for (String event : events.split(" ")) {
      int index = Integer.parseInt(event.replaceAll("[a-z]", ""));
      java.nio.file.Path file = fixture.file(group, index);
      FileTime written = Files.getLastModifiedTime(file);
      if (event.startsWith("rebuild")) {
        byte[] rebuilt = asStock(index);
        ClusterFixture.change(
            fixture.holder(group, index),
            group.block(index),
            true,
            bytes -> System.arraycopy(rebuilt, 0, bytes, 0, bytes.length));
        written = FileTime.fromMillis(written.toMillis() + TimeUnit.MINUTES.toMillis(10));
      } else {
        // It was wrong from the start.
        fixture.damage(group, index, event.replaceAll("[0-9]", ""));
      }
      Files.setLastModifiedTime(file, written);
    }
    return group;
  }

  /** Stock reads the lowest other indices, and verifies nothing. */
  private byte[] asStock(int lost) throws IOException {
    int data = group.policy().getNumDataUnits();
    int length = (int) group.block(0).getNumBytes();
    byte[][] inputs = new byte[data + group.policy().getNumParityUnits()][];
    for (int index :
        IntStream.range(0, inputs.length).filter(i -> i != lost).limit(data).toArray()) {
      inputs[index] = Arrays.copyOf(Files.readAllBytes(fixture.file(group, index)), length);
    }
    byte[][] output = new byte[1][length];
    new RSRawDecoder(new ErasureCoderOptions(data, inputs.length - data))
        .decode(inputs, new int[] {lost}, output);
    return output[0];
  }
}
