package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Installs in an order that leaves a daemon able to start at every moment:
 *
 * <ol>
 *   <li>write the new site file under a temporary name;
 *   <li>link the shell profile, and prove that this puts the jar on the class path;
 *   <li>keep a copy of the old file, and the receipt;
 *   <li>give the new file its name.
 * </ol>
 */
public final class Installer {
  static final String COPY = ".before-spoor";

  private final Host host;
  private final SiteFile site;
  private final Profile profile;
  private final Additions additions;
  private final Changes changes;

  /** Works out the changes, and makes none. */
  public Installer(Host host) throws IOException {
    this.host = host;
    for (Path part : List.of(host.jar(), host.profile())) {
      if (!Files.isRegularFile(part)) {
        throw new IOException(part + " is missing: unpack the release again");
      }
    }
    site = new SiteFile(host.conf());
    profile = new Profile(host);
    additions = new Additions(site, Receipt.read(host.conf()));
    List<String> obstacles = new ArrayList<>();
    if (!additions.settings.isEmpty()) {
      obstacles.addAll(site.obstacles());
    }
    if (profile.needsLink()) {
      profile.unwritable().ifPresent(obstacles::add);
    }
    obstacles.addAll(profile.obstacles());
    changes =
        new Changes(
            profile.needsLink(),
            additions.settings,
            List.of(),
            additions.conflicts,
            obstacles.stream().distinct().toList());
  }

  public Changes changes() {
    return changes;
  }

  /** Makes the changes, and returns the copy of the old site file, if that was changed. */
  public Optional<Path> apply() throws IOException {
    changes.requireAllowed();
    boolean edits = !changes.settings().isEmpty();
    try (AtomicFileWriter staged = edits ? site.stage(additions.text) : null) {
      if (changes.link()) {
        profile.link();
      }
      try {
        JarProof.check(host);
        if (staged == null) {
          return Optional.empty();
        }
        Optional<Path> copy = site.keepCopy(COPY);
        additions.receipt.having(!site.exists, !profile.hadFolder).save(site);
        site.commit(staged);
        return copy;
      } catch (IOException | RuntimeException e) {
        // Another run may have named the classes meanwhile, and then the jar must stay.
        if (changes.link() && (profile.isLink() || site.isUnchanged())) {
          profile.restore();
        }
        throw e;
      }
    }
  }
}
