package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.settings.FixedExpiryPolicy;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** A JCache expiry policy as the engine's rule. A policy that throws is logged and passed over. */
public record PolicyLifetimes<K, V>(ExpiryPolicy policy) implements Lifetimes<K, V> {
  private static final Logger LOG = System.getLogger(PolicyLifetimes.class.getName());

  /** The policies whose answers never change. */
  private static final Set<Class<?>> CONSTANT =
      Set.of(
          AccessedExpiryPolicy.class,
          CreatedExpiryPolicy.class,
          EternalExpiryPolicy.class,
          FixedExpiryPolicy.class,
          ModifiedExpiryPolicy.class,
          TouchedExpiryPolicy.class);

  /** Returns the cheapest rule that does what the policy says. */
  public static <K, V> Lifetimes<K, V> of(ExpiryPolicy policy) {
    if (!CONSTANT.contains(policy.getClass())) {
      return new PolicyLifetimes<>(policy);
    }
    long create = ask(policy::getExpiryForCreation, FOREVER);
    long update = ask(policy::getExpiryForUpdate, KEEP);
    long read = ask(policy::getExpiryForAccess, KEEP);
    Fixed<K, V> fixed = new Fixed<>(create, update, read);
    return isEternal(fixed) ? Lifetimes.eternal() : fixed;
  }

  /** Returns whether a rule never sets a deadline. */
  public static boolean isEternal(Lifetimes<?, ?> rule) {
    return rule instanceof Fixed<?, ?> fixed
        && Stream.of(fixed.create(), fixed.update(), fixed.read())
            .allMatch(each -> each == FOREVER || each == KEEP);
  }

  @Override
  public long onCreate(K key, V value) {
    return ask(policy::getExpiryForCreation, FOREVER);
  }

  @Override
  public long onUpdate(K key, V value) {
    return ask(policy::getExpiryForUpdate, KEEP);
  }

  @Override
  public long onRead(K key, V value) {
    return ask(policy::getExpiryForAccess, KEEP);
  }

  private static long ask(Supplier<@Nullable Duration> question, long otherwise) {
    Duration answer;
    try {
      answer = question.get();
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "An expiry policy threw; it sets no deadline this time", e);
      return otherwise;
    }
    if (answer == null) {
      return otherwise;
    }
    return answer.isEternal() ? FOREVER : answer.getTimeUnit().toNanos(answer.getDurationAmount());
  }
}
