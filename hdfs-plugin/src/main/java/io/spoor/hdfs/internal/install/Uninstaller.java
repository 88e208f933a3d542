package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Takes an installation back: the settings, then the link to the jar, and last the receipt. */
public final class Uninstaller {
  private final SiteFile site;
  private final Profile profile;
  private final Receipt receipt;
  private final Removals removals;
  private final Changes changes;

  /** Works out the changes, and makes none. */
  public Uninstaller(Host host) throws IOException {
    site = new SiteFile(host.conf());
    profile = new Profile(host);
    receipt = Receipt.read(host.conf());
    removals = new Removals(site, receipt);
    List<String> obstacles = new ArrayList<>();
    if (edits()) {
      obstacles.addAll(site.obstacles());
    }
    if (profile.isLink()) {
      profile.unwritable().ifPresent(obstacles::add);
    }
    changes =
        new Changes(
            profile.isLink(), removals.settings, removals.kept, removals.conflicts, obstacles);
  }

  private boolean edits() {
    return !removals.text.equals(site.text);
  }

  public Changes changes() {
    return changes;
  }

  /** Returns the directories of this host's daemons. */
  public Storage storage() {
    return new Storage(site.conf);
  }

  /**
   * Makes the changes. If the site file does not end as it was before the install, this keeps a
   * copy and returns it.
   */
  public Optional<Path> apply() throws IOException {
    changes.requireAllowed();
    Path original = site.copyFor(Installer.COPY, removals.text);
    boolean asBefore = Files.exists(original);
    Optional<Path> copy = Optional.empty();
    if (receipt.madeFile() && removals.text.equals(SiteFile.BLANK)) {
      Files.deleteIfExists(site.path);
    } else if (edits()) {
      try (AtomicFileWriter staged = site.stage(removals.text)) {
        copy = asBefore ? copy : site.keepCopy(".with-spoor");
        site.commit(staged);
      }
    }
    profile.unlink(receipt.madeFolder());
    if (asBefore) {
      Files.delete(original);
    }
    Files.deleteIfExists(Receipt.in(site.directory));
    return copy;
  }
}
