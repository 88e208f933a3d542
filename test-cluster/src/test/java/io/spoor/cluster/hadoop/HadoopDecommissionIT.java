package io.spoor.cluster.hadoop;

import org.apache.hadoop.hdfs.TestDecommissionWithStriped;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("hadoop")
class HadoopDecommissionIT extends TestDecommissionWithStriped {
  @RegisterExtension static final WithPlugin PLUGIN = new WithPlugin(true);
}
