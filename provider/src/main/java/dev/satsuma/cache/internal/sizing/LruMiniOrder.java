package dev.satsuma.cache.internal.sizing;

import java.util.Arrays;

/**
 * LRU as a circular list in two arrays. The engine's own order would take a node for each entry,
 * and LRU needs a large sample: its hit rate can leap where a loop of keys begins to fit.
 */
final class LruMiniOrder implements MiniOrder {
  /** The place before the oldest entry. An entry's place is its number plus one. */
  private static final char HEAD = 0;

  private char[] older = new char[2];
  private char[] newer = new char[2];

  @Override
  public void reset(int entry, int hash) {
    if (entry + 1 == older.length) {
      older = Arrays.copyOf(older, 2 * entry + 1);
      newer = Arrays.copyOf(newer, 2 * entry + 1);
    }
  }

  @Override
  public void add(int entry, int weight) {
    char place = (char) (entry + 1);
    char newest = older[HEAD];
    older[place] = newest;
    newer[place] = HEAD;
    newer[newest] = place;
    older[HEAD] = place;
  }

  @Override
  public void recordUse(int entry) {
    remove(entry);
    add(entry, 1);
  }

  @Override
  public void remove(int entry) {
    int place = entry + 1;
    newer[older[place]] = newer[place];
    older[newer[place]] = older[place];
  }

  @Override
  public int evict() {
    return newer[HEAD] - 1;
  }
}
