package dev.satsuma.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.processor.MutableEntry;

/** Every operation of a cache, on a key "k" whose value is "old". */
enum Operation {
  GET(Kind.READ, "old", c -> assertThat(c.get("k")).isEqualTo("old")),
  GET_ALL(Kind.READ, "old", c -> assertThat(c.getAll(Set.of("k"))).containsEntry("k", "old")),
  CONTAINS_KEY(Kind.READ, "old", c -> assertThat(c.containsKey("k")).isTrue()),
  ITERATE(Kind.SCAN, "old", c -> c.forEach(entry -> assertThat(entry.getValue()).isNotNull())),
  INVOKE_GET(
      Kind.CLAIM,
      "old",
      c -> assertThat(c.<String>invoke("k", (entry, none) -> entry.getValue())).isEqualTo("old")),
  PUT_IF_ABSENT(Kind.CLAIM, "old", c -> assertThat(c.putIfAbsent("k", "new")).isFalse()),
  PUT(Kind.STORE, "new", c -> c.put("k", "new")),
  PUT_ALL(Kind.STORE, "new", c -> c.putAll(Map.of("k", "new"))),
  GET_AND_PUT(Kind.STORE, "new", c -> assertThat(c.getAndPut("k", "new")).isEqualTo("old")),
  REPLACE(Kind.STORE, "new", c -> assertThat(c.replace("k", "new")).isTrue()),
  REPLACE_IF_EQUAL(Kind.STORE, "new", c -> assertThat(c.replace("k", "old", "new")).isTrue()),
  GET_AND_REPLACE(Kind.STORE, "new", c -> assertThat(c.getAndReplace("k", "new")).isEqualTo("old")),
  INVOKE_SET(Kind.STORE, "new", c -> change(c, entry -> entry.setValue("new"))),
  REMOVE(Kind.CLAIM, null, c -> assertThat(c.remove("k")).isTrue()),
  REMOVE_IF_EQUAL(Kind.CLAIM, null, c -> assertThat(c.remove("k", "old")).isTrue()),
  GET_AND_REMOVE(Kind.CLAIM, null, c -> assertThat(c.getAndRemove("k")).isEqualTo("old")),
  REMOVE_KEYS(Kind.CLAIM, null, c -> c.removeAll(Set.of("k"))),
  INVOKE_REMOVE(Kind.CLAIM, null, c -> change(c, MutableEntry::remove)),
  REMOVE_ALL(Kind.SCAN, null, Cache::removeAll),
  CLEAR(Kind.SCAN, null, Cache::clear);

  /** What an operation needs of Redis. */
  enum Kind {
    READ,
    /** It may take a lease or remove, and needs no room for a value. */
    CLAIM,
    STORE,
    SCAN
  }

  final Kind kind;

  /** The key's value afterwards. */
  final String result;

  @SuppressWarnings("ImmutableEnumChecker") // The lambdas capture nothing.
  private final Consumer<Cache<String, String>> action;

  Operation(Kind kind, String result, Consumer<Cache<String, String>> action) {
    this.kind = kind;
    this.result = result;
    this.action = action;
  }

  /** Returns what the cache threw, or null if the operation gave the right answer. */
  CacheException tryOn(Cache<String, String> cache) {
    try {
      action.accept(cache);
      return null;
    } catch (CacheException e) {
      return e;
    }
  }

  /** Like {@link #tryOn}, for a cache in which the key may be absent. */
  CacheException tryIgnoringAnswer(Cache<String, String> cache) {
    try {
      return tryOn(cache);
    } catch (AssertionError otherAnswer) {
      return null;
    }
  }

  /** Returns whether the outcome or the answer depends on the present value. */
  boolean isAtomic() {
    return kind != Kind.READ
        && kind != Kind.SCAN
        && !Set.of(PUT, PUT_ALL, REMOVE, REMOVE_KEYS).contains(this);
  }

  /** Returns the row that a write-through cache leaves in its database. */
  String row() {
    return this == CLEAR ? "old" : result;
  }

  static void change(Cache<String, String> cache, Consumer<MutableEntry<String, String>> change) {
    cache.invoke(
        "k",
        (entry, none) -> {
          change.accept(entry);
          return null;
        });
  }
}
