package io.spoor.cluster;

import org.apache.hadoop.hdfs.TestFileChecksum;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("hadoop")
@ExtendWith(WithPlugin.class)
class HadoopChecksumIT extends TestFileChecksum {}
