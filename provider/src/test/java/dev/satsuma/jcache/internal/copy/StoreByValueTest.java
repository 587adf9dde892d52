package dev.satsuma.jcache.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.internal.copy.Specimens.Colour;
import dev.satsuma.jcache.internal.copy.Specimens.Link;
import dev.satsuma.jcache.internal.copy.Specimens.Pair;
import dev.satsuma.jcache.internal.copy.Specimens.Tag;
import dev.satsuma.testing.Logs;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.UUID;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What comes back from a cache that stores by value. */
@SuppressWarnings({"serial", "CollectionUndefinedEquality"})
class StoreByValueTest {
  /** A loader of its own gives the manager a copier of its own, which has logged nothing. */
  private final ClassLoader loader = new ClassLoader(getClass().getClassLoader()) {};

  private final CacheManager manager =
      Caching.getCachingProvider().getCacheManager(URI.create("urn:by-value"), loader);
  private final Cache<String, Object> cache =
      manager.createCache("values", new MutableConfiguration<>());

  @AfterEach
  void close() {
    manager.close();
  }

  @SuppressWarnings("unchecked")
  private <T> T stored(T value) {
    cache.put("key", value);
    return (T) cache.get("key");
  }

  private static Tag newTag() {
    return new Tag(new Pair(null, 0, "", null), Colour.RED, "name");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 126, 127, 128, 129, 256, 100_000})
  void aSetAtTheEndOfAChainFindsATagThatTheValueAlsoHolds(int length) {
    Tag tag = newTag();
    Link copy = stored(new Link(Link.chain(length, new HashSet<>(Set.of(tag))), tag));
    assertThat(((Set<?>) Link.endOf(copy)).contains(copy.second)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {126, 127, 128, 129})
  void aSetDeepInAValueFindsATagThatAnotherDeepBranchHolds(int depth) {
    Tag tag = newTag();
    var fork = new Link(Link.chain(3, new HashSet<>(Set.of(tag))), tag);
    Link copy = (Link) stored(Link.chain(depth, fork));
    while (copy.second == null) {
      copy = (Link) copy.first;
    }
    assertThat(((Set<?>) Link.endOf(copy)).contains(copy.second)).isTrue();
  }

  @Test
  void aLongChainMayHoldARecordInEachLinkAndBeIndexedByASet() {
    Link head = null;
    var index = new HashSet<Link>();
    for (int i = 0; i < 50_000; i++) {
      head = new Link(head, new Pair(null, 0, "", null));
      index.add(head);
    }
    Link copy = stored(new Link(head, index));
    assertThat(((Set<?>) copy.second).size()).isEqualTo(50_000);
    assertThat(((Set<?>) copy.second).contains(copy.first)).isTrue();
  }

  @Test
  void anObjectThatHashesByAnIdentifierIsFoundInItsOwnSet() {
    List<Member> members = new ArrayList<>(List.of(new NumberedMember(BigInteger.TEN)));
    for (Object id :
        List.of("a", 7L, 1.5, BigInteger.TEN, BigDecimal.TEN, new UUID(1, 2), Colour.GREEN)) {
      members.add(new GenericMember<>(id));
    }
    for (Member member : members) {
      member.friends.add(member);
      Member copy = stored(member);
      assertThat(copy.friends.contains(copy)).as("the id %s", member.id()).isTrue();
    }
  }

  private abstract static class Member implements Serializable {
    final Set<Member> friends = new HashSet<>();

    abstract Object id();

    @Override
    public boolean equals(Object other) {
      return other instanceof Member member && Objects.equals(id(), member.id());
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(id());
    }
  }

  private static final class NumberedMember extends Member {
    private final BigInteger id;

    NumberedMember(BigInteger id) {
      this.id = id;
    }

    @Override
    Object id() {
      return id;
    }
  }

  private static final class GenericMember<I> extends Member {
    private final I id;

    GenericMember(I id) {
      this.id = id;
    }

    @Override
    Object id() {
      return id;
    }
  }

  @Test
  void theClassThatCausesSerializationIsLoggedOnce() {
    Logger logger = Logger.getLogger("dev.satsuma");
    Level before = logger.getLevel();
    logger.setLevel(Level.FINE);
    try (Logs logs = Logs.capture()) {
      stored(new Link(new ArrayList<>(), null));
      stored(new Link(new Specimens.HashedKey(new PriorityQueue<>()), null));
      assertThat(logs.messages().stream().filter(line -> line.contains("serialization")))
          .singleElement()
          .asString()
          .contains("Specimens$Link", "java.util.PriorityQueue has writeObject");
    } finally {
      logger.setLevel(before);
    }
  }
}
