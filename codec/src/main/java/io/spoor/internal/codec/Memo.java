package io.spoor.internal.codec;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Results that cost more to work out than a short block does to rebuild. A recovery meets the same
 * few cases again and again, so a full memo simply starts afresh. Safe for many threads.
 */
public final class Memo<K, V> {
  private final Map<K, V> known = new ConcurrentHashMap<>();
  private final int capacity;

  public Memo(int capacity) {
    this.capacity = capacity;
  }

  public V get(K key, Supplier<V> work) {
    if (known.size() > capacity) {
      known.clear();
    }
    return known.computeIfAbsent(key, none -> work.get());
  }
}
