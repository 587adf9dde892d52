package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.tiers.internal.format.KeyHasher;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class KeysAndValuesTest extends TieredFixture {
  record Point(int x, int y) implements Serializable {}

  /** It has no canonical text, a poor hash code, and a field that its equality ignores. */
  static final class Name implements Serializable {
    private static final long serialVersionUID = 1;
    final String text;

    Name(String text) {
      this.text = text;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Name name && text.equalsIgnoreCase(name.text);
    }

    @Override
    public int hashCode() {
      return text.length();
    }
  }

  /** Its methods are final, like those that the compiler writes. */
  record User(int id, String name) implements Serializable {
    @Override
    public final boolean equals(Object other) {
      return other instanceof User user && id == user.id;
    }

    @Override
    public final int hashCode() {
      return id;
    }
  }

  record NotSerializable(int number) {}

  @Test
  void anySerializableKeyAndValueComeBackAlsoAfterARestart() {
    List<Object> things =
        List.of(
            "",
            "Aa",
            "BB",
            "\ud800",
            1,
            1L,
            1L << 32,
            0.5,
            'c',
            DayOfWeek.MONDAY,
            String.class,
            new UUID(1, 2),
            new BigDecimal("1.50"),
            LocalDate.EPOCH,
            new Point(0, 31),
            new Point(1, 0),
            new Name("ab"),
            new Name("cd"),
            List.of(1, "a"),
            Map.of("k", Set.of(2)));
    Map<Object, Object> entries = new HashMap<>();
    for (int i = 0; i < things.size(); i++) {
      entries.put(things.get(i), things.get((i + 1) % things.size()));
    }
    SatsumaCache<Object, Object> cache = open(persistent());
    cache.putAll(entries);
    assertThat(cache.getAll(entries.keySet())).isEqualTo(entries);
    cache.close();

    cache = open(persistent());
    assertThat(contents(cache)).isEqualTo(entries);
    assertThat(cache.getAll(entries.keySet())).isEqualTo(entries);
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aKeyIsFoundByWhateverEqualsIt() {
    TreeSet<String> ordered = new TreeSet<>(Comparator.reverseOrder());
    ordered.add("x");
    Map<Object, Object> synonyms =
        Map.of(
            new Name("ab"),
            new Name("AB"),
            new User(1, "Ann"),
            new User(1, ""),
            new ArrayList<>(List.of(1)),
            List.of(1),
            ordered,
            Set.of("x"),
            Set.of(),
            new TreeSet<String>(Comparator.reverseOrder()));
    SatsumaCache<Object, String> cache = open(tiered(Layout.OFF_HEAP, 1 << 20));
    synonyms.forEach(
        (key, synonym) -> {
          cache.put(key, "old");
          demoteAll(cache);
          cache.put(synonym, "new");
          demoteAll(cache);
          assertThat(cache.get(key)).isEqualTo("new");
          demoteAll(cache);
          assertThat(cache.remove(synonym)).isTrue();
        });

    assertThat(cache.size()).isZero();
  }

  @Test
  void keysWithTheSameHashAreStillTwoKeys() {
    long key = 18_907L << 32 | 18_907;
    long twin = 41_519L << 32 | 41_519;
    assertThat(new KeyHasher().hash(twin)).isEqualTo(new KeyHasher().hash(key));
    SatsumaCache<Long, String> cache = open(tiered(Layout.OFF_HEAP, 1 << 20));
    cache.put(key, "one");
    demoteAll(cache);

    assertThat(cache.get(twin)).isNull();
    assertThat(cache.replace(twin, "two")).isFalse();
    assertThat(cache.remove(twin)).isFalse();
    cache.put(twin, "two");
    assertThat(contents(cache)).isEqualTo(Map.of(key, "one", twin, "two"));
  }

  @Test
  void recordsWithTheSameHashCodeAreToldApartUnread() {
    KeyHasher hasher = new KeyHasher();

    assertThat(hasher.hash(new Point(0, 31))).isNotEqualTo(hasher.hash(new Point(1, 0)));
  }

  @Test
  void aKeyThatWasOnlyUsedToReadMayBeChanged() {
    SatsumaCache<List<Integer>, String> cache = open(tiered(Layout.OFF_HEAP, 1 << 20));
    cache.put(List.of(1), "one");
    demoteAll(cache);
    List<Integer> probe = new ArrayList<>(List.of(1));

    assertThat(cache.get(probe)).isEqualTo("one");
    assertThat(cache.get(probe)).isEqualTo("one");
    probe.set(0, 2);
    assertThat(contents(cache)).isEqualTo(Map.of(List.of(1), "one"));
  }

  @Test
  void byReferenceAReadReturnsTheInstanceThatTheApplicationStillHas() {
    SatsumaCache<Object, Object> cache = open(byReference());
    List<String> list = new ArrayList<>(List.of("a"));
    NotSerializable local = new NotSerializable(1);
    cache.put("list", list);
    cache.put(new NotSerializable(0), local);
    demoteAll(cache);

    assertThat(cache.get("list")).isSameAs(list);
    assertThat(cache.get(new NotSerializable(0))).isSameAs(local);
    list.add("b");
    cache.close();
    assertThat(contents(open(byReference()))).isEqualTo(Map.of("list", List.of("a", "b")));
    assertThat(warnings()).singleElement().asString().contains("is not Serializable");
  }

  @Test
  void byReferenceAChangedInstanceThatIsPutAgainIsWrittenAgain() {
    SatsumaCache<String, List<String>> cache = open(byReference());
    cache.put("list", new ArrayList<>(List.of("a")));
    cache.close();
    cache = open(byReference());
    List<String> list = cache.get("list");
    list.add("b");
    cache.put("list", list);
    cache.close();

    assertThat(open(byReference()).get("list")).isEqualTo(List.of("a", "b"));
  }

  @Test
  void classesBeyondTheTableAreDescribedInEachRecord() {
    SatsumaConfiguration<Integer, Object> tiny = persistent();
    tiny.setDisk("16kB");
    List<Object> values =
        List.of(new Point(1, 2), new UUID(3, 4), new BigDecimal("5"), new Name("six"), 7.0);
    SatsumaCache<Integer, Object> cache = open(tiny);
    for (int i = 0; i < values.size(); i++) {
      cache.put(i, values.get(i));
    }
    cache.close();

    assertThat(contents(open(tiny)).values()).containsExactlyInAnyOrderElementsOf(values);
  }

  private <K, V> SatsumaConfiguration<K, V> byReference() {
    SatsumaConfiguration<K, V> configuration = persistent();
    configuration.setStoreByValue(false);
    return configuration;
  }
}
