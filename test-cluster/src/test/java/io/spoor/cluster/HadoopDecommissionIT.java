package io.spoor.cluster;

import org.apache.hadoop.hdfs.TestDecommissionWithStriped;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("hadoop")
@ExtendWith(WithPlugin.class)
class HadoopDecommissionIT extends TestDecommissionWithStriped {}
