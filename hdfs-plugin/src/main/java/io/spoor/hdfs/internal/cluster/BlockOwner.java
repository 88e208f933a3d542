package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.thirdparty.com.google.common.collect.Lists;

/**
 * The file of a block, as fsck tells it to the superuser on the NameNode's web port.
 *
 * @param file empty if it did not tell
 * @param gone whether it said that there is no such block
 * @param racksByHost the hosts that have a sound copy of the block, or of one of its group
 */
public record BlockOwner(String block, String file, boolean gone, Map<String, String> racksByHost) {
  /** So many names fit into a request that any web server takes. */
  public static final int AT_ONCE = 100;

  /** A file's name can hold any character, but no colon, so it cannot pass for another line. */
  private static final Pattern ENTRY =
      Pattern.compile(
          "(?s)Block Id: (\\S+)\nBlock belongs to: ([^:]*)\nNo\\. of Expected(.*?)(?=\nBlock Id: |\\z)");

  private static final Pattern CORRUPT = Pattern.compile("No\\. of corrupted Replica: ([0-9]+)");

  private static final Pattern HOST =
      Pattern.compile("datanode/rack: ([^/\\s]+)(/.*?) is (?!CORRUPT)[A-Z]");

  public static BlockOwner ask(DistributedFileSystem fs, String block) {
    return ask(fs, List.of(block)).get(0);
  }

  /** Asks for several, and returns them in the same order. */
  public static List<BlockOwner> ask(DistributedFileSystem fs, List<String> blocks) {
    List<BlockOwner> owners = new ArrayList<>();
    for (List<String> some : Lists.partition(blocks, AT_ONCE)) {
      owners.addAll(parse(page(fs, some), some));
    }
    return owners;
  }

  /** Returns how many copies of a group's blocks the NameNode holds corrupt, if it tells. */
  public static Optional<Integer> corruptCopies(DistributedFileSystem fs, String group) {
    Matcher count = CORRUPT.matcher(page(fs, List.of(group)));
    return count.find() ? Optional.of(Integer.valueOf(count.group(1))) : Optional.empty();
  }

  private static String page(DistributedFileSystem fs, List<String> blocks) {
    try {
      String user =
          URLEncoder.encode(UserGroupInformation.getCurrentUser().getShortUserName(), "UTF-8");
      String ids = URLEncoder.encode(String.join(" ", blocks), "UTF-8");
      return NameNodeWeb.get(fs, "/fsck?ugi=" + user + "&blockId=" + ids)
          .map(bytes -> new String(bytes, StandardCharsets.UTF_8))
          .orElse("");
    } catch (IOException e) {
      return "";
    }
  }

  static List<BlockOwner> parse(String page, List<String> blocks) {
    Map<String, BlockOwner> found = new HashMap<>();
    for (Matcher entry = ENTRY.matcher(page); entry.find(); ) {
      Map<String, String> racks = new TreeMap<>();
      HOST.matcher(entry.group(3))
          .results()
          .forEach(host -> racks.put(host.group(1), host.group(2)));
      found.put(entry.group(1), new BlockOwner(entry.group(1), entry.group(2), false, racks));
    }
    String remarks = ENTRY.matcher(page).replaceAll("$3");
    for (String block : blocks) {
      boolean gone = remarks.contains("Block " + block + " does not exist");
      found.putIfAbsent(block, new BlockOwner(block, "", gone, Map.of()));
    }
    return blocks.stream().map(found::get).toList();
  }

  /** Tells whether the file can be opened by that name. One that only a snapshot holds cannot. */
  public boolean hasPath() {
    return file.startsWith("/");
  }

  /** Returns the file with its locations, if it is still there. */
  public Optional<HdfsLocatedFileStatus> locate(DistributedFileSystem fs, boolean tokens)
      throws IOException {
    return Optional.ofNullable(hasPath() ? fs.getClient().getLocatedFileInfo(file, tokens) : null)
        .filter(HdfsLocatedFileStatus::isFile);
  }

  /** Returns the group with its tokens, if its file is still there and has it. */
  public Optional<LocatedGroup> group(DistributedFileSystem fs) throws IOException {
    return locate(fs, true)
        .flatMap(found -> LocatedGroup.withId(file, found, Block.getBlockId(block)));
  }

  /** Returns the file, or how to find it. */
  public String describe() {
    return describe(block, file);
  }

  /** The same for a block whose file is empty if it is not known. */
  public static String describe(String block, String file) {
    return file.isEmpty() ? "the file that 'hdfs fsck -blockId " + block + "' names" : file;
  }
}
