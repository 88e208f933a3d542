package io.spoor.hdfs.internal.bridge;

import io.spoor.hdfs.internal.bridge.Order.Holder;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** What the NameNode tells its superuser of a block group. An order says none of it. */
public interface GroupDirectory {
  /** Looks a group up, at the cost of one block's lookup. Returns nothing if it is not told. */
  Optional<Entry> lookUp(ExtendedBlock group) throws IOException;

  /** One group. */
  interface Entry {
    boolean isBalanced();

    /** Returns the rack of each host that has a sound copy of one of its blocks. */
    Map<String, String> racksByHost();

    /** Asks when its file was closed. Returns nothing if only a snapshot has the file. */
    Optional<Long> closedMillis() throws IOException;

    /** Asks for its holders. For that the NameNode must list every group of the file. */
    List<Holder> holders() throws IOException;
  }
}
