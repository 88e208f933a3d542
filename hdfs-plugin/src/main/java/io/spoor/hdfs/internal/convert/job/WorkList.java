package io.spoor.hdfs.internal.convert.job;

import io.spoor.hdfs.internal.convert.swap.Item;
import io.spoor.hdfs.internal.convert.swap.Staging;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** The job's input: a line for each file, in HDFS, so that no memory grows with their number. */
public final class WorkList implements AutoCloseable {
  private final Path path;
  private final Writer lines;
  private long files;
  private long weight;

  public WorkList(DistributedFileSystem fs, Staging staging) throws IOException {
    path = fs.makeQualified(new Path(staging.file("list")));
    lines =
        new BufferedWriter(
            new OutputStreamWriter(fs.createFile(path).build(), StandardCharsets.UTF_8));
  }

  public void add(Item item) throws IOException {
    lines.write(item.line() + "\n");
    files++;
    weight += item.weight();
  }

  Path path() {
    return path;
  }

  public long files() {
    return files;
  }

  long weight() {
    return weight;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
