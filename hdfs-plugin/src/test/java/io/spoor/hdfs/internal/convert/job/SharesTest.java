package io.spoor.hdfs.internal.convert.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.convert.swap.Item;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.mapreduce.InputSplit;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Hadoop's own reader takes the shares apart. */
class SharesTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 20})
  void eachFileIsInOneShareAndTheSharesWeighAlike(int tasks) throws Exception {
    Random random = new Random(tasks);
    List<Item> items =
        IntStream.range(0, 500)
            .mapToObj(
                i ->
                    new Item(
                        "/\u00e4\r\n" + i,
                        i,
                        (i < 100 ? 1 << 30 : 1) + random.nextInt(1 << 20),
                        0,
                        "",
                        (short) 3,
                        0,
                        0,
                        "",
                        0,
                        0))
            .toList();
    Path list = Files.write(directory.resolve("list"), items.stream().map(Item::line).toList());
    long weight = items.stream().mapToLong(Item::weight).sum();
    Job job = Job.getInstance();
    new Terms("", "", tasks, weight, 0, 0).putInto(job.getConfiguration());
    Shares.setInputPaths(job, new org.apache.hadoop.fs.Path(list.toUri()));
    var context = new TaskAttemptContextImpl(job.getConfiguration(), new TaskAttemptID());
    List<InputSplit> shares = new Shares().getSplits(job);
    List<Item> read = new ArrayList<>();
    for (InputSplit share : shares) {
      int first = read.size();
      try (var lines = new Shares().createRecordReader(share, context)) {
        lines.initialize(share, context);
        while (lines.nextKeyValue()) {
          read.add(Item.parse(lines.getCurrentValue().toString()));
        }
      }
      assertThat(read.stream().skip(first).mapToLong(Item::weight).sum())
          .isBetween(weight / tasks - (1 << 30), weight / tasks + (1 << 30));
    }
    assertThat(shares).hasSize(tasks);
    assertThat(read).isEqualTo(items);
  }
}
