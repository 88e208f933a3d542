package io.spoor.cluster.hadoop;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.support.ClusterFixture;
import java.io.File;
import java.lang.reflect.Field;
import java.util.concurrent.FutureTask;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.TestDecommissionWithStriped;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("hadoop")
class HadoopDecommissionIT extends TestDecommissionWithStriped {
  @RegisterExtension static final WithPlugin PLUGIN = new WithPlugin(true);

  /**
   * Hadoop's test stops a DataNode and then expects that the NameNode has had nothing copied, which
   * holds only if the stop takes under a second or so. Here the NameNode orders nothing until the
   * test has gone on to write the exclude file.
   */
  @Test
  @Override
  @Order(1)
  @Timeout(120)
  public void testDecommissionWithMissingBlock() throws Exception {
    Object blocks = inherited("bm");
    File excluded = new File(((Path) inherited("excludeFile")).toUri().getPath());
    Field orders = ClusterFixture.field(BlockManager.class, "blocksReplWorkMultiplier");
    int usual = orders.getInt(blocks);
    orders.setInt(blocks, 0);
    FutureTask<Void> release =
        new FutureTask<>(
            () -> {
              EmbeddedCluster.await("the exclude file", () -> excluded.length() > 0);
              orders.setInt(blocks, usual);
              return null;
            });
    new Thread(release).start();
    super.testDecommissionWithMissingBlock();
    release.get();
  }

  private Object inherited(String name) throws ReflectiveOperationException {
    return ClusterFixture.field(TestDecommissionWithStriped.class, name).get(this);
  }
}
