package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.enterprise.context.ApplicationScoped;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.cache.Cache;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExceptionListsTest {
  @ApplicationScoped
  @CacheDefaults(cacheName = "c")
  public static class Thrower {
    @CacheResult(exceptionCacheName = "watched")
    public void resultUnlisted(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheResult(exceptionCacheName = "watched", cachedExceptions = IOException.class)
    public void resultIncluding(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheResult(exceptionCacheName = "watched", nonCachedExceptions = FileNotFoundException.class)
    public void resultExcluding(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheResult(
        exceptionCacheName = "watched",
        cachedExceptions = IOException.class,
        nonCachedExceptions = FileNotFoundException.class)
    public void resultWithBoth(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CachePut(cacheName = "watched")
    public void putUnlisted(@CacheKey int key, @CacheValue Exception e) throws Exception {
      throw e;
    }

    @CachePut(cacheName = "watched", cacheFor = IOException.class)
    public void putIncluding(@CacheKey int key, @CacheValue Exception e) throws Exception {
      throw e;
    }

    @CachePut(cacheName = "watched", noCacheFor = FileNotFoundException.class)
    public void putExcluding(@CacheKey int key, @CacheValue Exception e) throws Exception {
      throw e;
    }

    @CachePut(
        cacheName = "watched",
        cacheFor = IOException.class,
        noCacheFor = FileNotFoundException.class)
    public void putWithBoth(@CacheKey int key, @CacheValue Exception e) throws Exception {
      throw e;
    }

    @CachePut(cacheName = "watched", afterInvocation = false, noCacheFor = Exception.class)
    public void putFirst(@CacheKey int key, @CacheValue Exception e) throws Exception {
      throw e;
    }

    @CacheRemove(cacheName = "watched")
    public void removeUnlisted(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemove(cacheName = "watched", evictFor = IOException.class)
    public void removeIncluding(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemove(cacheName = "watched", noEvictFor = FileNotFoundException.class)
    public void removeExcluding(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemove(
        cacheName = "watched",
        evictFor = IOException.class,
        noEvictFor = FileNotFoundException.class)
    public void removeWithBoth(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemove(cacheName = "watched", afterInvocation = false, noEvictFor = Exception.class)
    public void removeFirst(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemoveAll(cacheName = "watched")
    public void removeAllUnlisted(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemoveAll(cacheName = "watched", evictFor = IOException.class)
    public void removeAllIncluding(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemoveAll(cacheName = "watched", noEvictFor = FileNotFoundException.class)
    public void removeAllExcluding(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemoveAll(
        cacheName = "watched",
        evictFor = IOException.class,
        noEvictFor = FileNotFoundException.class)
    public void removeAllWithBoth(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CacheRemoveAll(cacheName = "watched", afterInvocation = false, noEvictFor = Exception.class)
    public void removeAllFirst(@CacheKey int key, Exception e) throws Exception {
      throw e;
    }

    @CachePut(cacheName = "watched")
    public void seed(int key, @CacheValue String value) {}
  }

  private static App app;

  @BeforeAll
  static void start() {
    app = App.of(Thrower.class);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  /** The last three columns are for an IOException, its subclass, and an unrelated exception. */
  @ParameterizedTest
  @CsvSource({
    "resultUnlisted, true, true, true",
    "resultIncluding, true, true, false",
    "resultExcluding, true, false, true",
    "resultWithBoth, true, false, false",
    "putUnlisted, false, false, false",
    "putIncluding, true, true, false",
    "putExcluding, true, false, true",
    "putWithBoth, true, false, false",
    "putFirst, true, true, true",
    "removeUnlisted, false, false, false",
    "removeIncluding, true, true, false",
    "removeExcluding, true, false, true",
    "removeWithBoth, true, false, false",
    "removeFirst, true, true, true",
    "removeAllUnlisted, false, false, false",
    "removeAllIncluding, true, true, false",
    "removeAllExcluding, true, false, true",
    "removeAllWithBoth, true, false, false",
    "removeAllFirst, true, true, true"
  })
  void theListsDecideWhichFailuresChangeTheCache(
      String name, boolean io, boolean notFound, boolean other) {
    Thrower bean = app.get(Thrower.class);
    Method method =
        Arrays.stream(Thrower.class.getMethods())
            .filter(each -> each.getName().equals(name))
            .findFirst()
            .orElseThrow();
    List<Boolean> changed = new ArrayList<>();
    for (Exception failure :
        List.of(new IOException(), new FileNotFoundException(), new IllegalStateException())) {
      bean.seed(1, "old");
      Cache<Object, Object> watched = app.cache("watched");
      assertThatThrownBy(() -> method.invoke(bean, 1, failure)).cause().isSameAs(failure);
      changed.add(!"old".equals(watched.get(App.key(1))));
    }
    assertThat(changed).containsExactly(io, notFound, other);
  }
}
