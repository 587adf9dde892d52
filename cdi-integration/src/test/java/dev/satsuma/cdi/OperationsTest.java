package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static dev.satsuma.cdi.Store.throwing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

class OperationsTest extends StoreFixture {
  @Test
  void methodsShareEntriesByKeyWithArraysAndNullsComparedDeeply() throws Exception {
    store.find(new int[][] {{1, 2}}, () -> "array");
    store.find(null, () -> "null");
    assertThat(store.find(new int[][] {{1, 2}}, UNREACHED)).isEqualTo("array");
    assertThat(store.find(null, UNREACHED)).isEqualTo("null");
    store.remove(new int[][] {{1, 2}});
    store.remove(null);
    assertThat(app.cache("store")).isEmpty();
  }

  @Test
  void aNullResultIsReturnedAndNotCached() throws Exception {
    assertThat(store.find("k", () -> null)).isNull();
    assertThat(store.find("k", () -> "v")).isEqualTo("v");
  }

  @Test
  void skipGetAlwaysRunsAndStoresResultsAndExceptions() throws Exception {
    store.put("k", "old");
    assertThat(store.refresh("k", () -> "new")).isEqualTo("new");
    assertThat(store.find("k", UNREACHED)).isEqualTo("new");
    assertThatThrownBy(() -> store.refresh("x", throwing(new IOException("x")))).hasMessage("x");
    assertThatThrownBy(() -> store.findOrFail("x", UNREACHED)).isInstanceOf(IOException.class);
    assertThat(store.refresh("x", () -> "mended")).isEqualTo("mended");
    assertThat(store.findOrFail("x", UNREACHED)).isEqualTo("mended");
  }

  @Test
  void aValueThatCannotBeStoredIsReturnedAndLoggedAndNotCachedAsAnException() throws Exception {
    var unstorable = new Object();
    assertThat(store.findOrFail("k", () -> unstorable)).isSameAs(unstorable);
    assertThat(app.warnings).singleElement().asString().contains("findOrFail", "could not store");
    assertThat(store.findOrFail("k", () -> "v")).isEqualTo("v");
  }

  @Test
  void anExceptionThatCannotBeStoredStillReachesTheCaller() {
    var failure = new IOException();
    hooks.before("put", throwing(new CacheException()));
    assertThatThrownBy(() -> store.findOrFail("k", throwing(failure))).isSameAs(failure);
  }

  @Test
  void aFailedReadReachesTheCallerAndLeavesTheKeyUsable() throws Exception {
    var failure = new CacheException();
    hooks.before("containsKey", throwing(failure));
    assertThatThrownBy(() -> store.findOrFail("k", UNREACHED)).isSameAs(failure);
    assertThat(store.findOrFail("k", () -> "v")).isEqualTo("v");
  }

  @Test
  void aNullCacheValueRemovesTheOldEntry() {
    store.put("k", "old");
    store.put("k", null);
    assertThat(cached("k")).isNull();
  }

  @Test
  void aFailedPutThrowsAndRemovesTheOldEntry() {
    store.put("k", "old");
    assertThatThrownBy(() -> store.put("k", new Object())).isInstanceOf(RuntimeException.class);
    assertThat(cached("k")).isNull();
  }

  @Test
  void removeAllIsNotClearSoListenersAndWritersHearOfIt() {
    store.put("k", "v");
    hooks.before("removeAll", () -> app.warnings.add("removeAll"));
    store.removeAll();
    assertThat(app.warnings).containsExactly("removeAll");
    assertThat(app.cache("store")).isEmpty();
  }

  @Test
  void aFailedPutNeverDeletesTheRecordBehindAWriteThroughCache() {
    List<String> calls = new ArrayList<>();
    CacheWriter<Object, Object> writer =
        new CacheWriter<>() {
          @Override
          public void write(Cache.Entry<?, ?> entry) {
            calls.add("write");
            if (entry.getValue().equals("refused")) {
              throw new CacheWriterException();
            }
          }

          @Override
          public void writeAll(Collection<Cache.Entry<?, ?>> entries) {
            calls.add("writeAll");
          }

          @Override
          public void delete(Object key) {
            calls.add("delete");
          }

          @Override
          public void deleteAll(Collection<?> keys) {
            calls.add("deleteAll");
          }
        };
    CacheManager manager = app.get(CacheManager.class);
    manager.destroyCache("store");
    manager.createCache(
        "store",
        new MutableConfiguration<>().setWriteThrough(true).setCacheWriterFactory(() -> writer));
    try {
      store.put("k", "old");
      assertThatThrownBy(() -> store.put("k", "refused")).isInstanceOf(CacheWriterException.class);
      assertThat(cached("k")).isEqualTo("old");
      assertThat(calls).containsExactly("write", "write");
    } finally {
      manager.destroyCache("store");
      store.removeAll();
    }
  }

  @Test
  void theMethodsOwnFailureWinsOverThatOfItsRemoval() {
    var own = new IllegalStateException();
    var ofCache = new CacheException();
    hooks.before("remove", throwing(ofCache));
    assertThatThrownBy(store.removeLater("k", CompletableFuture.failedFuture(own))::get)
        .cause()
        .isSameAs(own)
        .hasSuppressedException(ofCache);
  }

  @Test
  void aHitAsksTheProviderForTheValueAndNothingElse() throws Exception {
    store.findOrFail("k", () -> "v");
    assertThat(hooks.callsDuring(() -> store.findOrFail("k", UNREACHED)))
        .containsExactly("isClosed", "get");
  }

  @Test
  void aCallCountsAsOneMissOrOneHit() throws Exception {
    app.get(CacheManager.class).enableStatistics("store", true);
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName name =
        server
            .queryNames(new ObjectName("javax.cache:type=CacheStatistics,Cache=store,*"), null)
            .iterator()
            .next();
    server.invoke(name, "clear", null, null);
    store.find("k", () -> "v");
    store.find("k", UNREACHED);
    assertThat(
            List.of(
                server.getAttribute(name, "CacheMisses"),
                server.getAttribute(name, "CacheHits"),
                server.getAttribute(name, "CachePuts")))
        .containsOnly(1L);
  }
}
