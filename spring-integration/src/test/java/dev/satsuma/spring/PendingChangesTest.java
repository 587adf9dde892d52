package dev.satsuma.spring;

import static dev.satsuma.spring.Apps.result;
import static dev.satsuma.spring.Apps.untilItWaits;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCachingProvider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Future;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What needs a transaction that is patient, huge or stopped in the middle of its commit. */
@Timeout(120)
class PendingChangesTest {
  private final SatsumaCachingProvider provider = new SatsumaCachingProvider();
  private CommittedEntries committed;
  private PendingChanges pending;
  private SpringCache inside;
  private SpringCache outside;

  private void open(MutableConfiguration<Object, Object> configuration) {
    committed = new CommittedEntries(provider.getCacheManager().createCache("c", configuration));
    pending = new PendingChanges(committed, Duration.ofHours(1));
    inside = new SpringCache(committed, () -> pending);
    outside = new SpringCache(committed, () -> null);
  }

  @AfterEach
  void close() {
    provider.close();
  }

  @Test
  void otherCallersGetALoadsResultAtTheCommit() {
    open(new MutableConfiguration<>());
    inside.get("a", () -> "once");
    Future<String> waiter = untilItWaits(() -> outside.get("a", () -> "again"));
    assertThat(waiter).isNotDone();
    pending.commit();
    assertThat(result(waiter)).isEqualTo("once");
    assertThat(committed.watches().of("a")).isEmpty();
  }

  @Test
  void otherCallersRunTheMethodThemselvesAfterARollback() {
    open(new MutableConfiguration<>());
    inside.get("a", () -> "rolled back");
    Future<String> waiter = untilItWaits(() -> outside.get("a", () -> "own"));
    pending.rollBack();
    assertThat(result(waiter)).isEqualTo("own");
    assertThat(committed.watches().of("a")).isEmpty();
  }

  @Test
  void aResultIsStillStoredIfItsWaitersWereLetGo() {
    open(new MutableConfiguration<>());
    inside.get("a", () -> "slow");
    pending.releaseClaims();
    pending.commit();
    assertThat(outside.get("a", String.class)).isEqualTo("slow");
  }

  @Test
  void aValueThatIsOvertakenWhileItIsStoredIsNeverRead() {
    open(new MutableConfiguration<>());
    Watches.Watch watch = committed.watches().open("a", this);
    watch.storeUnlessOvertaken(
        () -> {
          outside.evict("a");
          committed.nativeCache().put("a", "stale");
          assertThat(outside.get("a")).isNull();
          assertThat(outside.get("a", () -> "fresh")).isEqualTo("fresh");
          committed.nativeCache().put("a", "stale");
        },
        () -> committed.discard("a"));
    assertThat(outside.get("a")).isNull();
  }

  @Test
  void tooManyResultsAreDroppedAndTooManyChangesBecomeAClear() {
    open(new MutableConfiguration<>());
    outside.put("other", 1);
    outside.put("changed", 1);
    inside.evict("changed");
    for (int key = 0; key <= PendingChanges.MAXIMUM_KEYS; key++) {
      inside.get(key);
      inside.put(key, key);
    }
    assertThat(committed.watches().of(0)).isEmpty();
    pending.commit();
    assertThat(outside.get("other")).isNotNull();
    assertThat(outside.get("changed")).isNull();

    pending = new PendingChanges(committed);
    outside.put(0, "old");
    for (int key = 0; key <= PendingChanges.MAXIMUM_KEYS; key++) {
      inside.evict(key);
    }
    assertThat(committed.watches().of(0)).isEmpty();
    assertThat(inside.get(0)).isNull();
    pending.commit();
    assertThat(outside.get(0)).isNull();
  }

  @Test
  void aWriterHearsOfCommittedChangesAndOfNoDeletionThatNobodyAskedFor() {
    List<String> calls = new ArrayList<>();
    open(
        new MutableConfiguration<>()
            .setWriteThrough(true)
            .setCacheWriterFactory(() -> new Recorder(calls)));
    inside.put("a", "mine");
    inside.get("b", () -> "loaded");
    inside.evict("c");
    outside.put("a", "theirs");
    pending.releaseClaims();
    pending.commit();
    pending = new PendingChanges(committed);
    inside.put("a", "in doubt");
    pending.forget();
    assertThat(calls).containsExactly("a=theirs", "a=mine", "delete c");
    assertThat(outside.get("a")).isNull();
  }

  private record Recorder(List<String> calls) implements CacheWriter<Object, Object> {
    @Override
    public void write(Cache.Entry<?, ?> entry) {
      calls.add(entry.getKey() + "=" + entry.getValue());
    }

    @Override
    public void writeAll(Collection<Cache.Entry<?, ?>> entries) {
      entries.forEach(this::write);
    }

    @Override
    public void delete(Object key) {
      calls.add("delete " + key);
    }

    @Override
    public void deleteAll(Collection<?> keys) {
      keys.forEach(this::delete);
    }
  }
}
