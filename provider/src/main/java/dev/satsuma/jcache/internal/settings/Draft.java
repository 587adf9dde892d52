package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.WEIGHER;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A spec being translated from another provider's file, with what could not be carried over. The
 * notes travel with a template, so that each warning names a cache that is affected.
 */
final class Draft {
  private static final long BYTES_PER_ENTRY = 1024;
  private static final long DEFAULT_ENTRIES = 10_000;

  private Spec spec = Spec.EMPTY;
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

  void boundByBytes(long bytes) {
    long entries = Math.max(1, bytes / BYTES_PER_ENTRY);
    set(MAXIMUM_SIZE, entries);
    note("a bound in bytes", "the cache holds " + entries + " entries, one for each KB");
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

  /** Logs the one warning, if any is due, and returns the spec with its classes checked. */
  Spec finish(String place, ClassLoader loader) {
    if (!notes.isEmpty()) {
      Problems.warn(place, String.join("; ", notes.values()));
    }
    return Classes.check(spec, loader);
  }
}
