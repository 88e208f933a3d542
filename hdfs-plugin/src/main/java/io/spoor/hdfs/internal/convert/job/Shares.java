package io.spoor.hdfs.internal.convert.job;

import io.spoor.hdfs.internal.convert.swap.Item;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.InputSplit;
import org.apache.hadoop.mapreduce.JobContext;
import org.apache.hadoop.mapreduce.lib.input.FileSplit;
import org.apache.hadoop.mapreduce.lib.input.TextInputFormat;
import org.apache.hadoop.util.LineReader;

/** Cuts the list of files into stretches with about the same bytes to copy. */
public final class Shares extends TextInputFormat {
  @Override
  public List<InputSplit> getSplits(JobContext job) throws IOException {
    Terms terms = Terms.of(job.getConfiguration());
    Path list = getInputPaths(job)[0];
    List<InputSplit> shares = new ArrayList<>();
    try (FileSystem fs = FileSystem.newInstance(list.toUri(), job.getConfiguration());
        LineReader lines = new LineReader(fs.open(list))) {
      Text line = new Text();
      long start = 0;
      long offset = 0;
      long left = terms.weight();
      long own = 0;
      for (int size = lines.readLine(line); size > 0; size = lines.readLine(line)) {
        long weight = Item.parse(line.toString()).weight();
        int open = terms.tasks() - shares.size();
        if (own > 0 && open > 1 && own + weight / 2 > left / open) {
          // A split skips its first line end, and reads each line that begins up to its own end.
          shares.add(new FileSplit(list, start, offset - 1 - start, new String[0]));
          start = offset - 1;
          left -= own;
          own = 0;
        }
        own += weight;
        offset += size;
      }
      shares.add(new FileSplit(list, start, offset - start, new String[0]));
    }
    return shares;
  }
}
