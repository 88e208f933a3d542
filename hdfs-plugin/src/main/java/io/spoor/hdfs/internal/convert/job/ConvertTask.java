package io.spoor.hdfs.internal.convert.job;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.convert.swap.Fate;
import io.spoor.hdfs.internal.convert.swap.Item;
import io.spoor.hdfs.internal.convert.swap.Pace;
import io.spoor.hdfs.internal.convert.swap.Staging;
import io.spoor.hdfs.internal.convert.swap.Swap;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.Mapper;

/**
 * Converts one share of the files, and writes a line on each. An attempt may run twice, or beside
 * its twin.
 */
public final class ConvertTask extends Mapper<LongWritable, Text, NullWritable, Text> {
  /** How far the job has come. The last four count converted files. */
  enum Count {
    WEIGHT,
    SEEN,
    FILES,
    BYTES,
    BEFORE,
    AFTER
  }

  /** How much of the present item's weight has been counted. */
  private long counted;

  @Override
  public void run(Context context) throws IOException, InterruptedException {
    Terms terms = Terms.of(context.getConfiguration());
    try (DistributedFileSystem fs =
            (DistributedFileSystem)
                FileSystem.newInstance(
                    URI.create(terms.nameService()), context.getConfiguration());
        ClusterClient cluster = new ClusterClient(fs)) {
      Staging staging = new Staging(fs.getClient(), terms.run());
      Pace pace =
          new Pace(staging, cluster.ticker(), terms.rate(), bytes -> advance(context, bytes));
      try (Swap swap =
          new Swap(
              cluster, staging, pace, context.getTaskAttemptID().toString(), terms.idleSince())) {
        while (context.nextKeyValue()) {
          counted = 0;
          Item.Outcome outcome = swap.convert(Item.parse(context.getCurrentValue().toString()));
          context.write(NullWritable.get(), new Text(outcome.line()));
          count(context, outcome);
        }
      }
    }
  }

  private void advance(Context context, long weight) {
    counted += weight;
    context.getCounter(Count.WEIGHT).increment(weight);
    context.progress();
  }

  private void count(Context context, Item.Outcome outcome) {
    Item item = outcome.item();
    advance(context, item.weight() - counted);
    context.getCounter(Count.SEEN).increment(1);
    if (outcome.fate() == Fate.CONVERTED) {
      context.getCounter(Count.FILES).increment(1);
      context.getCounter(Count.BYTES).increment(item.length());
      context.getCounter(Count.BEFORE).increment(item.before());
      context.getCounter(Count.AFTER).increment(item.after());
    }
  }
}
