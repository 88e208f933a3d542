package io.spoor.hdfs.internal.install;

import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocolPB.PBHelperClient;
import org.apache.hadoop.hdfs.server.namenode.FSImageUtil;
import org.apache.hadoop.hdfs.server.namenode.FsImageProto.ErasureCodingSection;
import org.apache.hadoop.hdfs.server.namenode.FsImageProto.FileSummary;
import org.apache.hadoop.util.LimitInputStream;

/** The directories in which a NameNode or DataNode of this host would keep its data. */
public record Storage(Configuration conf) {
  private static final String NAMES = "dfs\\.namenode\\.name\\.dir";
  private static final String DATA = "dfs\\.datanode\\.data\\.dir";

  /** Tells whether it is certain that no daemon has stored anything on this host. */
  public boolean isUnused() {
    // A variable that only a daemon has, or an escape in a URI, hides the real name.
    return directories(NAMES + "|" + DATA)
        .allMatch(each -> !each.toString().matches(".*[$%].*") && Files.notExists(each));
  }

  /** A key may end in the ids of a name service and a NameNode. */
  private Stream<Path> directories(String keys) {
    return Readings.keys(conf).stream()
        .filter(key -> key.matches("(" + keys + ")(\\.(?!perm$|restore$).*)?"))
        .flatMap(key -> conf.getTrimmedStringCollection(key).stream())
        .map(entry -> entry.replaceFirst("^(\\[[^]]*]\\s*)?(file:)?", ""))
        .map(entry -> Path.of(entry, "current"));
  }

  /**
   * Returns the image from which this host's NameNode of a block pool would start, if it has one.
   */
  Optional<Path> image(String pool) throws IOException {
    List<Path> images = new ArrayList<>();
    for (Path current : directories(NAMES).filter(each -> !Files.notExists(each)).toList()) {
      if (Files.readAllLines(current.resolve("VERSION"), StandardCharsets.ISO_8859_1).stream()
          .anyMatch(line -> line.replace("\\", "").equals("blockpoolID=" + pool))) {
        try (Stream<Path> files = Files.list(current)) {
          files.filter(file -> name(file).matches("fsimage_[0-9]+")).forEach(images::add);
        }
      }
    }
    return images.stream().max(Comparator.comparing(Storage::name));
  }

  private static String name(Path file) {
    return file.toFile().getName();
  }

  /** Reads only the section that holds them. */
  List<ErasureCodingPolicyInfo> policies(Path image) throws IOException {
    try (RandomAccessFile whole = new RandomAccessFile(image.toFile(), "r");
        FileInputStream file = new FileInputStream(image.toFile())) {
      FileSummary summary = FSImageUtil.loadSummary(whole);
      for (FileSummary.Section section : summary.getSectionsList()) {
        if (section.getName().equals("ERASURE_CODING")) {
          file.getChannel().position(section.getOffset());
          InputStream in =
              FSImageUtil.wrapInputStreamForCompression(
                  conf,
                  summary.getCodec(),
                  new BufferedInputStream(new LimitInputStream(file, section.getLength())));
          return ErasureCodingSection.parseDelimitedFrom(in).getPoliciesList().stream()
              .map(PBHelperClient::convertErasureCodingPolicyInfo)
              .toList();
        }
      }
      return List.of();
    }
  }
}
