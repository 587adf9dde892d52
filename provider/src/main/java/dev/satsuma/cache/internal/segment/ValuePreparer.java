package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/** Asks the weigher and the expiry rule about a value. They are user code, so no lock is held. */
public final class ValuePreparer<K, V> {
  private final @Nullable Weigher<? super K, ? super V> weigher;
  private final Lifetimes<K, V> rule;

  public ValuePreparer(@Nullable Weigher<? super K, ? super V> weigher, Lifetimes<K, V> rule) {
    this.weigher = weigher;
    this.rule = rule;
  }

  /** Returns whether the rule runs no user code, so that it may be asked under a lock. */
  public boolean hasFixedRule() {
    return rule instanceof Lifetimes.Fixed;
  }

  public int weigh(K key, V value) {
    return weigher == null ? 1 : (int) Checks.notNegative(weigher.weigh(key, value), "A weight");
  }

  /**
   * Prepares a value that has been weighed.
   *
   * @param replaced the entry that is to get the value, or null if the key has none
   * @param lifetime nanoseconds, or {@link Lifetimes#BY_RULE}
   */
  public PreparedValue<V> prepare(
      K key, V value, int weight, @Nullable Node replaced, long lifetime) {
    if (lifetime != Lifetimes.BY_RULE) {
      return new PreparedValue<>(value, weight, lifetime, /* given= */ true);
    }
    long byRule = replaced != null ? rule.onUpdate(key, value) : rule.onCreate(key, value);
    return new PreparedValue<>(value, weight, byRule, /* given= */ false);
  }

  public long lifetimeAfterRead(K key, V value) {
    return rule.onRead(key, value);
  }
}
