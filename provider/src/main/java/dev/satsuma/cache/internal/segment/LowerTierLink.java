package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.notification.NoticeTable;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Slot;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.EntryTimes;
import dev.satsuma.cache.internal.tier.LowerTier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One segment's way to the tiers below the heap. Keys and values are strong in such a cache. Every
 * method needs the segment's lock.
 */
final class LowerTierLink<K, V> {
  private final LowerTier<K, V> lower;
  private final References<K, V> references;
  private final NoticeTable notices;

  /** Of the entries that came from below and have not been written since. */
  private final Table<Origin> origins = new Table<>(0, /* byIdentity= */ false);

  private @Nullable List<Runnable> collected;

  private static final class Origin extends Slot {
    final Object note;

    Origin(int hash, Object key, Object note) {
      super(hash, key);
      this.note = note;
    }
  }

  LowerTierLink(LowerTier<K, V> lower, References<K, V> references, NoticeTable notices) {
    this.lower = lower;
    this.references = references;
    this.notices = notices;
  }

  @Nullable DetachedEntry<K, V> promote(Object key) {
    return lower.promoteLocked(key);
  }

  /** Has the writings added to a list or, if it is null, posted again. */
  void collectWritings(@Nullable List<Runnable> writings) {
    collected = writings;
  }

  /** Hands down what is about to leave the segment. The writing is posted like a notice. */
  void demote(Node node, EntryTimes times) {
    DetachedEntry<K, V> entry = copy(node, times);
    Runnable writing = lower.demoteLocked(entry);
    if (writing != null && collected != null) {
      collected.add(writing);
    } else if (writing != null) {
      notices.postLocked(node.hash, entry.key(), writing);
    }
  }

  DetachedEntry<K, V> copy(Node node, EntryTimes times) {
    K key = requireNonNull(references.key(node));
    V value = requireNonNull(references.value(node));
    Origin origin = origins.find(node.hash, key);
    return new DetachedEntry<>(
        key, value, node.weight(), times, origin == null ? null : origin.note);
  }

  void rememberOrigin(int hash, DetachedEntry<K, V> entry) {
    if (entry.origin() != null) {
      origins.add(new Origin(hash, entry.key(), entry.origin()));
    }
  }

  /** Says that the entry has been written, or has left. */
  void forgetOrigin(Node node) {
    Origin origin = origins.find(node.hash, requireNonNull(references.key(node)));
    if (origin != null) {
      origins.remove(origin);
    }
  }
}
