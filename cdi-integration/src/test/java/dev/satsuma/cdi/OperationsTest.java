package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static dev.satsuma.cdi.Store.throwing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import javax.cache.CacheException;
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
}
