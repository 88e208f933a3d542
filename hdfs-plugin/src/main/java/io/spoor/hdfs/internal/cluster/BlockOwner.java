package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.UserGroupInformation;

/**
 * The file of a block, as fsck tells it on the NameNode's web port.
 *
 * @param file empty if it did not tell
 * @param gone whether it said that there is no such block
 */
public record BlockOwner(String block, String file, boolean gone) {
  private static final Pattern OWNER =
      Pattern.compile("(?s)Block belongs to: (.*?)\nNo\\. of Expected");

  /** Asks for a block by its name. */
  public static BlockOwner ask(DistributedFileSystem fs, String block) {
    String page;
    try {
      String user =
          URLEncoder.encode(UserGroupInformation.getCurrentUser().getShortUserName(), "UTF-8");
      page =
          NameNodeWeb.get(fs, "/fsck?ugi=" + user + "&blockId=" + URLEncoder.encode(block, "UTF-8"))
              .map(bytes -> new String(bytes, StandardCharsets.UTF_8))
              .orElse("");
    } catch (IOException e) {
      page = "";
    }
    Matcher owner = OWNER.matcher(page);
    return new BlockOwner(
        block, owner.find() ? owner.group(1) : "", page.contains(block + " does not exist"));
  }

  /** Returns the file, or how to find it. */
  public String describe() {
    return file.isEmpty() ? "the file that 'hdfs fsck -blockId " + block + "' names" : file;
  }
}
