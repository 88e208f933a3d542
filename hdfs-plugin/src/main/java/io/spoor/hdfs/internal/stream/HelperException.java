package io.spoor.hdfs.internal.stream;

import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Some helpers failed. The others may well be sound. */
public final class HelperException extends IOException {
  private static final long serialVersionUID = 1;

  private final TreeMap<Integer, IOException> causes;

  HelperException(Map<Integer, IOException> causes) {
    super(
        new TreeMap<>(causes)
            .entrySet().stream()
                .map(
                    e ->
                        "helper "
                            + e.getKey()
                            + ": "
                            + Objects.requireNonNullElse(e.getValue().getMessage(), e.getValue()))
                .collect(Collectors.joining("; ")));
    this.causes = new TreeMap<>(causes);
  }

  /** Returns why each failed, by block index. */
  public Map<Integer, IOException> causes() {
    return Collections.unmodifiableMap(causes);
  }
}
