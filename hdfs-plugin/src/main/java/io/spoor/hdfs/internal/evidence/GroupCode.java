package io.spoor.hdfs.internal.evidence;

import io.spoor.hdfs.internal.config.Policies;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.ErrorLocator;
import io.spoor.internal.policy.EcPolicy;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;

/**
 * The code of one group.
 *
 * @param code empty for XOR
 * @param zeros the data blocks that hold nothing, since the group is short
 * @param sparse whether parity can rightly be zero where the data is not
 */
public record GroupCode(
    Optional<ReedSolomonCode> code, int data, int width, List<Integer> zeros, boolean sparse) {
  public static boolean knows(ErasureCodingPolicy policy) {
    return Policies.of(policy).isPresent()
        || (policy.getCodecName().equalsIgnoreCase(ErasureCodeConstants.XOR_CODEC_NAME)
            && policy.getNumParityUnits() == 1);
  }

  /**
   * Returns the code of a group of so many bytes.
   *
   * @param balanced whether its file is balanced, or may be. Each block then depends on only some
   *     cells of the stripe.
   */
  public static GroupCode of(ErasureCodingPolicy policy, long groupBytes, boolean balanced) {
    Optional<ReedSolomonCode> code = Policies.of(policy).map(EcPolicy::code);
    int data = policy.getNumDataUnits();
    List<Integer> zeros =
        IntStream.range(0, data)
            .filter(i -> (long) i * policy.getCellSize() >= groupBytes)
            .boxed()
            .toList();
    return new GroupCode(
        code, data, data + policy.getNumParityUnits(), zeros, code.isEmpty() || balanced);
  }

  /** Returns how many stored blocks determine all others. */
  public int needed() {
    return data - zeros.size();
  }

  /** Returns the weight of each source, by row, in each block of the group, by column. */
  public Matrix weights(List<Integer> sources) {
    int[] known = Stream.concat(sources.stream(), zeros.stream()).mapToInt(i -> i).toArray();
    List<Integer> others =
        IntStream.range(0, width)
            .boxed()
            .filter(i -> !sources.contains(i) && !zeros.contains(i))
            .toList();
    Optional<Matrix> recovery =
        code.map(rs -> rs.recovery(known, others.stream().mapToInt(i -> i).toArray()));
    return Matrix.of(
        Field.GF256,
        sources.size(),
        width,
        (row, index) ->
            others.contains(index)
                ? recovery.map(matrix -> matrix.get(row, others.indexOf(index))).orElse(1)
                : sources.get(row) == index ? 1 : 0);
  }

  /** Locates wrong blocks by their votes in some chunks. It takes one witness for each block. */
  public ErrorLocator.Verdict locate(List<Witness> voters, IntStream chunks) {
    if (voters.size() <= needed()) {
      return new ErrorLocator.Verdict(new TreeSet<>(), false);
    }
    List<Integer> known = voters.stream().map(Witness::index).toList();
    return code.map(rs -> ErrorLocator.of(rs, known, zeros))
        .orElseGet(() -> ErrorLocator.ofXor(known))
        .locate(
            chunks
                .mapToObj(
                    chunk -> {
                      long[] prints = new long[width];
                      voters.forEach(voter -> prints[voter.index()] = voter.print(chunk));
                      return prints;
                    })
                .toList());
  }

  /** Tells whether a block is parity that holds only zeros in a chunk, and cannot rightly do so. */
  public boolean isZeroParity(Witness witness, int chunk) {
    return !sparse && witness.index() >= data && witness.print(chunk) == 0;
  }
}
