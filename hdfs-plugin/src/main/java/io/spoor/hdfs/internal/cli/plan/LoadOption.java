package io.spoor.hdfs.internal.cli.plan;

import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Load;
import io.spoor.internal.policy.Loads;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads {@code plan --load}. */
final class LoadOption {
  private static final String TIME = "([0-9]+(?:\\.[0-9]+)?)";
  private static final Pattern ITEM =
      Pattern.compile(
          "(disk|link|uplink)(?:\\.([0-9]{1,3}|rebuilder))?\\s*=\\s*"
              + TIME
              + "(?:\\s*\\+\\s*"
              + TIME
              + ")?");

  private LoadOption() {}

  /** An item for one party overrides one for all, in whichever order they come. */
  static Loads parse(List<String> items, int blocks) {
    Map<String, Load> given = new HashMap<>();
    for (String item : items) {
      Matcher parts = ITEM.matcher(item.strip().toLowerCase(Locale.ROOT));
      if (!parts.matches() || !isParty(parts.group(1), parts.group(2), blocks)) {
        throw new IllegalArgumentException(
            "--load has '%s': give disk, link or uplink and the seconds for a block, as in disk=2,disk.3=6+20,link.rebuilder=4, with blocks from 0 to %d"
                .formatted(item, blocks - 1));
      }
      given.put(
          parts.group(1)
              + Objects.requireNonNullElse(parts.group(2), "").replaceAll("^0+(?=.)", ""),
          new Load(
              Double.parseDouble(Objects.requireNonNullElse(parts.group(4), "0")),
              Double.parseDouble(parts.group(3))));
    }
    Map<Integer, Load> disks = new HashMap<>();
    Map<Integer, Load> links = new HashMap<>();
    Load link = given.getOrDefault("link", Load.NONE);
    for (int index = 0; index < blocks; index++) {
      disks.put(index, given.getOrDefault("disk" + index, given.getOrDefault("disk", Load.NONE)));
      links.put(index, given.getOrDefault("link" + index, link));
    }
    links.put(Step.REBUILDER, given.getOrDefault("linkrebuilder", link));
    return items.isEmpty()
        ? Loads.NONE
        : new Loads(disks, links, links, given.getOrDefault("uplink", Load.NONE), 0);
  }

  private static boolean isParty(String resource, @Nullable String party, int blocks) {
    if (party == null) {
      return true;
    }
    return party.equals("rebuilder")
        ? resource.equals("link")
        : !resource.equals("uplink") && Integer.parseInt(party) < blocks;
  }
}
