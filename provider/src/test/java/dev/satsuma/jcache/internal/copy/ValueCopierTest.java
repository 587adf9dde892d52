package dev.satsuma.jcache.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ImmutableList;
import dev.satsuma.jcache.internal.copy.Specimens.Colour;
import dev.satsuma.jcache.internal.copy.Specimens.HashedKey;
import dev.satsuma.jcache.internal.copy.Specimens.Pair;
import dev.satsuma.jcache.internal.copy.Specimens.Plain;
import java.io.File;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamField;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Instant;
import java.time.ZoneId;
import java.util.AbstractMap.SimpleEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;

@SuppressWarnings({
  "serial",
  "JavaUtilDate",
  "JdkObsolete",
  "UnusedMethod",
  "UnusedVariable",
  "CollectionUndefinedEquality"
})
class ValueCopierTest {
  private static final ValueCopier COPIER = new ValueCopier(ValueCopierTest.class.getClassLoader());

  /** Copies an object, failing if that takes serialization. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T> T direct(T object) throws Throwable {
    return (T) COPIER.copyDirectly(object);
  }

  @Test
  void byReferenceCopiesNothing() {
    var unserializable = new Object();
    assertThat(Copiers.byReference().copy(unserializable)).isSameAs(unserializable);
  }

  @Test
  void immutableValuesAreShared() throws IOException {
    for (Object value :
        List.of(
            "text",
            1000,
            1000L,
            1.5,
            'x',
            Colour.GREEN,
            new BigDecimal("1.50"),
            BigInteger.TEN,
            Instant.EPOCH,
            ZoneId.of("Europe/Paris"),
            new UUID(1, 2),
            Locale.UK,
            URI.create("file:/a?b#c").toURL(),
            new File("a"),
            String.class,
            List.of("a", List.of(1)),
            Map.of("a", 1),
            Specimens.Singleton.INSTANCE)) {
      assertThat(COPIER.copy(value)).isSameAs(value);
    }
  }

  @Test
  void commonShapesNeedNoSerialization() throws Throwable {
    for (Object value :
        List.of(
            new Specimens.Derived(3),
            new Pair(new Date(1), 1, "a", null),
            new HashedKey(1, "a"),
            new Serializable[] {1L, "a", new java.sql.Timestamp(5), new byte[] {1}},
            new boolean[] {true},
            new char[] {'a'},
            new short[] {1},
            new float[] {1},
            new AtomicInteger(4),
            new AtomicBoolean(true),
            Collections.singleton(new Date(1)),
            EnumSet.of(Character.UnicodeScript.LATIN),
            Arrays.asList(new Date(1)),
            Collections.unmodifiableList(Arrays.asList(new Date(1))),
            Collections.unmodifiableList(List.of(new Date(1), "a", "b")),
            Collections.unmodifiableList(Stream.of(new Date(1), null).toList()),
            Collections.unmodifiableSet(Set.of(new Date(1))),
            Collections.unmodifiableMap(Map.of("a", new Date(1))),
            Collections.unmodifiableSortedSet(new TreeSet<>(Set.of(1, 2))),
            Collections.unmodifiableNavigableSet(new TreeSet<>(Set.of(1, 2))),
            Collections.unmodifiableSortedMap(new TreeMap<>(Map.of(1, 2))),
            Collections.unmodifiableNavigableMap(new TreeMap<>(Map.of(1, 2))),
            new SimpleEntry<>(new Date(1), new Date(2)),
            new AtomicReference<>(new Date(1)),
            new StringBuffer("text"),
            TimeZone.getTimeZone("Europe/Paris"),
            new SimpleTimeZone(3_600_000, "own", 2, -1, 1, 7_200_000, 9, -1, 1, 7_200_000),
            Collections.unmodifiableMap(new HashMap<>(Map.of(1, 2))))) {
      Object copy = direct(value);
      assertThat(copy).isNotSameAs(value);
      assertThat(Graphs.describe(copy)).isEqualTo(Graphs.describe(Graphs.serialized(value)));
    }
  }

  @Test
  void aSerializationProxyIsFollowedWithoutAStream() throws Throwable {
    ImmutableList<Date> dates = ImmutableList.of(new Date(1), new Date(2));
    assertThat(direct(dates)).isEqualTo(dates).first().isNotSameAs(dates.get(0));
  }

  @Test
  void aMutableSubclassOfAnImmutableClassIsCopied() {
    var amount = new TaggedAmount();
    assertThat(COPIER.copy(amount)).isNotSameAs(amount).isEqualTo(amount);
    assertThat(COPIER.copy(amount).tags).isNotSameAs(amount.tags);
  }

  static final class TaggedAmount extends BigDecimal {
    final int[] tags = {1};

    TaggedAmount() {
      super(5);
    }
  }

  @Test
  void aLinkedHashMapKeepsItsAccessOrder() throws Throwable {
    var map = new LinkedHashMap<String, Integer>(16, 0.75f, true);
    map.put("a", 1);
    map.put("b", 2);
    Map<String, Integer> copy = direct(map);
    assertThat(copy.get("a")).isEqualTo(1);
    assertThat(copy.keySet()).containsExactly("b", "a");
    assertThat(map.keySet()).containsExactly("a", "b");
  }

  @Test
  void aViewStaysJoinedToWhatBacksIt() throws Throwable {
    var list = new ArrayList<String>();
    String[] array = {"old"};
    Object[] copy =
        direct(
            new Object[] {Collections.unmodifiableList(list), list, array, Arrays.asList(array)});
    ((List<?>) copy[1]).add(null);
    ((String[]) copy[2])[0] = "new";
    assertThat((List<?>) copy[0]).hasSize(1);
    assertThat(copy[3]).isEqualTo(List.of("new"));
    assertThat(list).isEmpty();
  }

  @Test
  void aKeySetStaysJoinedToItsMap() throws Throwable {
    var map = new ConcurrentHashMap<String, Integer>();
    Pair copy = direct(new Pair(map.keySet(7), 0, "", map));
    @SuppressWarnings("unchecked")
    var keys = (Set<String>) copy.right();
    keys.add("a");
    assertThat(copy.left()).isEqualTo(Map.of("a", 7));
    assertThat(map).isEmpty();
    assertThatThrownBy(() -> direct(map.keySet()).add("a"))
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void aCopiedTimeZoneIsIndependent() throws Throwable {
    TimeZone zone = TimeZone.getTimeZone("Europe/Paris");
    direct(zone).setRawOffset(0);
    assertThat(zone).isEqualTo(TimeZone.getTimeZone("Europe/Paris"));
  }

  @Test
  void anImmutableListKeepsItsAttitudeToNull() throws Throwable {
    var date = new Date(1);
    assertThat(direct(Stream.of(date, date, date).toList()).indexOf(null)).isEqualTo(-1);
    List<Date> strict = direct(List.of(date, date, date));
    assertThatThrownBy(() -> strict.indexOf(null)).isInstanceOf(NullPointerException.class);
  }

  @Test
  void aTreeWhoseKeysChangedKeepsItsOrder() throws Exception {
    var first = new Date(1);
    var tree = new TreeSet<>(List.of(first, new Date(2), new Date(3)));
    first.setTime(3);
    assertThat(new ArrayList<>(COPIER.copy(tree)))
        .isEqualTo(new ArrayList<>((Set<?>) Graphs.serialized(tree)))
        .hasSize(3);
  }

  @Test
  void anObjectInItsOwnHashSetIsFoundThere() throws Throwable {
    var member = new Member("ann");
    member.friends.add(member);
    Member copy = direct(member);
    assertThat(copy.friends.contains(copy)).isTrue();
  }

  static final class Member implements Serializable {
    final Set<Member> friends = new HashSet<>();
    final String name;

    Member(String name) {
      this.name = name;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Member member && name.equals(member.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }

  @Test
  void aReadObjectThatUsesMoreOfTheStreamGetsARealOne() {
    assertThat(COPIER.copy(new ReadsFields()).count).isEqualTo(6);
    assertThat(COPIER.copy(new Validates()).validated).isTrue();
    assertThat(COPIER.copy(new ChoosesFields()).dropped).isZero();
  }

  static final class ReadsFields implements Serializable {
    int count = 5;

    private void readObject(ObjectInputStream in) {
      try {
        count = in.readFields().get("count", 0) + 1;
      } catch (Exception swallowed) {
        count = -1;
      }
    }
  }

  static final class Validates implements Serializable {
    transient boolean validated;

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      in.registerValidation(() -> validated = true, 0);
    }
  }

  static final class ChoosesFields implements Serializable {
    private static final ObjectStreamField[] serialPersistentFields = {};
    int dropped = 1;
  }

  @Test
  void aSerializableLambdaIsCopiedWithWhatItCaptured() {
    int[] captured = {1};
    Supplier<Integer> copy = COPIER.copy((Supplier<Integer> & Serializable) () -> captured[0]);
    captured[0] = 2;
    assertThat(copy.get()).isEqualTo(1);
  }

  @Test
  void aChainOfAHundredThousandLinksIsCopied() {
    Plain head = chain(100_000);
    Plain original = head;
    Plain previous = null;
    int links = 0;
    for (Plain copy = COPIER.copy(head); copy != null; copy = (Plain) copy.first) {
      if (copy != original && copy.small == original.small && copy.second == previous) {
        links++;
      }
      previous = copy;
      original = (Plain) original.first;
    }
    assertThat(links).isEqualTo(100_000);
  }

  @Test
  void aConstructorSeesAllOfALongChain() throws Throwable {
    assertThat(direct(new Measured(chain(5_000), 0)).length()).isEqualTo(5_000);
  }

  record Measured(Plain head, int length) implements Serializable {
    Measured {
      length = 0;
      for (Plain link = head; link != null; link = (Plain) link.first) {
        length++;
      }
    }
  }

  private static Plain chain(int length) {
    var head = new Plain(0);
    Plain last = head;
    for (int i = 1; i < length; i++) {
      var next = new Plain(i);
      next.second = last;
      last.first = next;
      last = next;
    }
    return head;
  }

  @Test
  void aChainThatOverflowsTheStackIsAClearError() {
    Pair chain = null;
    for (int i = 0; i < 200_000; i++) {
      chain = new Pair(chain, 0, "", null);
    }
    Pair head = chain;
    assertThatThrownBy(() -> COPIER.copy(head))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("Specimens$Pair", "nested too deeply", "storeByValue=false");
  }

  @Test
  void anUnserializablePartIsNamed() {
    var holder = new Plain(1);
    holder.first = List.of(Optional.of(1));
    assertThatThrownBy(() -> COPIER.copy(holder))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("Specimens$Plain", "java.util.Optional is not Serializable")
        .hasCauseInstanceOf(NotSerializableException.class);
  }

  @Test
  void aFailureInTheUsersCodeIsTheCause() {
    assertThatThrownBy(() -> COPIER.copy(new Refuses()))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("not today")
        .hasCauseInstanceOf(IllegalStateException.class);
  }

  static final class Refuses implements Serializable {
    private Object readResolve() {
      throw new IllegalStateException("not today");
    }
  }

  @Test
  void aSuperclassWithoutAUsableConstructorIsAnError() {
    assertThatThrownBy(() -> COPIER.copy(new Orphan()))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("no valid constructor");
  }

  static class NeedsArgument {
    NeedsArgument(int argument) {}
  }

  static final class Orphan extends NeedsArgument implements Serializable {
    Orphan() {
      super(1);
    }
  }

  @Test
  void onlyAPartMayResolveToNull() throws Throwable {
    var vanishing = new Vanishes();
    assertThat(direct(new Object[] {vanishing, vanishing})).containsExactly(null, null);
    assertThatThrownBy(() -> COPIER.copy(vanishing))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("returned null");
  }

  static final class Vanishes implements Serializable {
    private Object readResolve() {
      return null;
    }
  }
}
