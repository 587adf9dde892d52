package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.KEY_TYPE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.VALUE_TYPE;
import static dev.satsuma.cache.internal.spec.Option.WEIGHER;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A spec being translated from another provider's file, with what could not be carried over. The
 * notes travel with a template, so that each warning names a cache that is affected.
 */
final class Translation {
  private static final long DEFAULT_ENTRIES = 10_000;

  private Spec spec = Spec.EMPTY;
  private @Nullable Tiers tiers;
  private final Map<String, String> notes = new LinkedHashMap<>();

  Spec spec() {
    return spec;
  }

  void set(Option option, @Nullable Object value) {
    spec = spec.overlaidWith(Spec.EMPTY.with(option, value));
  }

  void parse(Option option, String text) {
    try {
      set(option, Values.parse(option, text));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(option + ": " + e.getMessage(), e);
    }
  }

  void note(String subject, String instead) {
    notes.put(subject, subject + " is not supported: " + instead);
  }

  boolean hasNote(String subjectStart) {
    return notes.keySet().stream().anyMatch(subject -> subject.startsWith(subjectStart));
  }

  void forget(String subject) {
    notes.remove(subject);
  }

  /** Sets a class that may implement the other provider's interface, and so be of no use. */
  void setIfUsable(Option option, String className, ClassLoader loader, String instead) {
    try {
      spec = spec.overlaidWith(Classes.check(Spec.EMPTY.with(option, className), loader));
    } catch (IllegalArgumentException e) {
      note(option + " " + className, instead + " (" + e.getMessage() + ")");
    }
  }

  /** Returns the tiers, which become a bound once all of a file's caches are known. */
  @Nullable Tiers tiers() {
    return tiers;
  }

  void setTiers(@Nullable Tiers tiers) {
    this.tiers = tiers;
  }

  /** Keeps a cache bounded when nothing tells its size. */
  void boundByDefault(String subject) {
    set(MAXIMUM_SIZE, DEFAULT_ENTRIES);
    note(subject, "the cache holds " + DEFAULT_ENTRIES + " entries");
  }

  /** Keeps a cache bounded when its weigher could not be carried over. */
  void replaceWeightWithoutWeigher() {
    if (spec.get(MAXIMUM_WEIGHT) instanceof Long weight && !spec.has(WEIGHER)) {
      long entries = Math.min(weight, DEFAULT_ENTRIES);
      set(MAXIMUM_SIZE, entries);
      note("a weight without a Satsuma weigher", "the cache holds " + entries + " entries");
    }
  }

  /** Leaves the key and value types to the code, so that they need not exist. */
  void dropTypes() {
    spec = spec.without(Set.of(KEY_TYPE, VALUE_TYPE));
  }

  /** Returns the warning that is due, if any. */
  Optional<String> warning() {
    return notes.isEmpty() ? Optional.empty() : Optional.of(String.join("; ", notes.values()));
  }

  /** Logs the warning, and returns the spec with its classes checked. */
  Spec finish(String place, ClassLoader loader) {
    warning().ifPresent(warning -> Diagnostics.warn(place, warning));
    return Diagnostics.at(place, () -> Classes.check(spec, loader));
  }
}
