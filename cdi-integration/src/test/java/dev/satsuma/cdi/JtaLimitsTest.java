package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The build gives these tests a heap that a million changes or 500 large values would not fit. */
class JtaLimitsTest extends JtaFixture {
  private static final Map<Object, Object> written = new ConcurrentHashMap<>();

  @AfterEach
  void restoreThePlainCache() {
    app.get(CacheManager.class).destroyCache("store");
    store.removeAll();
    written.clear();
  }

  @Test
  void aMillionChangesEmptyTheCacheAtTheCommit() throws Exception {
    store.put(999_999, "old");
    prices.find(1);
    jta.begin();
    for (int i = 0; i < 1_000_000; i++) {
      store.put(i, "new");
    }
    assertThat(cached(999_999)).isEqualTo("old");
    assertThat(store.find(999_999, () -> "new")).isEqualTo("new");
    jta.commit();
    assertThat(app.cache("store")).hasSize(1);
    assertThat(cached(999_999)).isEqualTo("new");
    assertThat(app.cache("prices")).hasSize(1);
  }

  @Test
  void ofManyResultsTheFirstTenThousandAreStored() throws Exception {
    store.put("refreshed", "old");
    jta.begin();
    for (int i = 0; i < 20_000; i++) {
      store.find(i, () -> "v");
    }
    store.refresh("refreshed", () -> "new");
    jta.commit();
    assertThat(app.cache("store")).hasSize(10_000);
    assertThat(cached("refreshed")).isNull();
  }

  @Test
  void largeValuesDoNotFillTheHeap() throws Exception {
    recreate(new MutableConfiguration<>().setStoreByValue(false));
    store.put("small", "v");
    jta.begin();
    for (int i = 0; i < 500; i++) {
      store.put(i, new byte[1 << 20]);
    }
    assertThat(store.find(0, () -> "read again")).isEqualTo("read again");
    assertThat(store.find("small", UNREACHED)).isEqualTo("v");
  }

  @Test
  void aWriterGetsEveryCommittedChangeAndNoOther() throws Exception {
    recreate(new MutableConfiguration<>().setWriteThrough(true).setCacheWriterFactory(Writer::new));
    store.put("kept", "v");
    jta.begin();
    store.put("rolled back", "v");
    jta.rollback();
    jta.begin();
    for (int i = 0; i < 10_500; i++) {
      store.put(i, "committed last");
    }
    assertThat(written).hasSize(1);
    elsewhere(
        () -> {
          store.put(0, "overlapping");
          return null;
        });
    jta.commit();
    assertThat(written).hasSize(10_501);
    assertThat(List.of(written.get(App.key(0)), cached(0))).containsOnly("committed last");
  }

  @Test
  void aWriterGetsTheRefreshThatFollowedAPutEvenIfAnotherChangeOverlaps() throws Exception {
    recreate(new MutableConfiguration<>().setWriteThrough(true).setCacheWriterFactory(Writer::new));
    jta.begin();
    store.put(0, "replaced");
    store.refresh(0, () -> "committed last");
    elsewhere(
        () -> {
          store.put(0, "overlapping");
          return null;
        });
    jta.commit();
    assertThat(List.of(written.get(App.key(0)), cached(0))).containsOnly("committed last");
  }

  private static void recreate(MutableConfiguration<Object, Object> configuration) {
    app.get(CacheManager.class).destroyCache("store");
    app.get(CacheManager.class).createCache("store", configuration);
  }

  private static final class Writer implements CacheWriter<Object, Object> {
    @Override
    public void write(Cache.Entry<?, ?> entry) {
      written.put(entry.getKey(), entry.getValue());
    }

    @Override
    public void writeAll(Collection<Cache.Entry<?, ?>> entries) {
      entries.forEach(this::write);
    }

    @Override
    public void delete(Object key) {
      written.remove(key);
    }

    @Override
    public void deleteAll(Collection<?> keys) {
      keys.forEach(this::delete);
    }
  }
}
