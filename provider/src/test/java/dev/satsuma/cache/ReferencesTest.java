package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Weak and soft references, and what a cache keeps alive. */
class ReferencesTest extends CacheFixture {
  private static String copy(String text) {
    return new String(text.toCharArray());
  }

  @Test
  void weakKeysAndValuesAreComparedByIdentity() throws Exception {
    var cache = loading(builder().weakKeys().weakValues(), key -> "loaded");
    cache.put("k", "v");
    assertThat(cache.getIfPresent(copy("k"))).isNull();
    assertThat(cache.asMap().remove("k", copy("v"))).isFalse();
    assertThat(cache.asMap().containsValue(copy("v"))).isFalse();
    assertThat(cache.getAll(List.of("k", copy("k"))).values())
        .containsExactlyInAnyOrder("v", "loaded");
  }

  @Test
  void aReaderNeverMissesAWeakValueThatIsPutAgainAndAgain() {
    Cache<String, String> cache = manual(builder().weakValues());
    String value = copy("v");
    cache.put("k", value);
    Task<Void> writer =
        Task.run(
            () -> {
              for (int i = 0; i < 100_000; i++) {
                cache.put("k", value);
                if (i == 50_000) {
                  System.gc();
                }
              }
            });
    while (!writer.isDone()) {
      cache.getIfPresent("k");
    }
    writer.join();
    assertThat(cache.stats().missCount()).isZero();
    assertThat(cache.getIfPresent("k")).isSameAs(value);
  }

  @Test
  void writesAloneClearAwayEntriesWhoseKeysAreGone() {
    Cache<String, String> cache = manual(listening().weakKeys().softValues().maximumSize(1000));
    List<String> keys = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      keys.add("key" + i);
      cache.put(keys.get(i), "v");
      cache.getIfPresent(keys.get(i));
    }
    WeakReference<String> last = new WeakReference<>(keys.get(199));
    keys.clear();
    Await.cleared(last);
    Await.until(
        "only the written key is left",
        () -> {
          cache.put("k", "v");
          return cache.size() == 1;
        });
    assertThat(notices).hasSize(200).containsOnly("null=v COLLECTED");
  }

  @Test
  void aValueFoundAliveIsNotCollectedBeforeTheOperationUsesIt() {
    Cache<Object, Object> cache = checked(builder().weakValues().build());
    List<Object> held = new ArrayList<>(List.of(new Object()));
    cache.put("k", held.get(0));
    Structure.whileFound(
        cache,
        "k",
        () -> {
          WeakReference<Object> value = new WeakReference<>(held.remove(0));
          Await.cleared(new WeakReference<>(new Object()));
          assertThat(value.refersTo(null)).isFalse();
        });
    Await.collecting("the value is collected", () -> !cache.asMap().containsKey("k"));
  }

  @Test
  void removedEntriesAreNotKeptAlive() {
    List<WeakReference<Object>> remains = new ArrayList<>();
    for (Variant variant : Variant.values()) {
      Cache<Object, Object> cache =
          checked(variant.apply(builder()).removalListener(notice -> {}).build());
      useAndRemove(cache, remains);
    }
    remains.forEach(Await::cleared);
  }

  private static void useAndRemove(
      Cache<Object, Object> cache, List<WeakReference<Object>> remains) {
    List<Object> keys = Stream.generate(Object::new).limit(20).toList();
    for (Object key : keys) {
      remains.add(new WeakReference<>(cache.asMap().computeIfAbsent(key, k -> new Object())));
      remains.add(new WeakReference<>(key));
      cache.getIfPresent(key);
    }
    cache.invalidateAll(keys);
  }

  /** Runs in a class loader of its own, on the test's long-lived thread. */
  public static final class Application implements Callable<Long> {
    record Key(int id) implements Comparable<Key> {
      @Override
      public int hashCode() {
        return 1;
      }

      @Override
      public boolean equals(Object other) {
        return other instanceof Key that && id == that.id;
      }

      @Override
      public int compareTo(Key other) {
        return Integer.compare(id, other.id);
      }
    }

    @Override
    public Long call() throws Exception {
      LoadingCache<Key, Key> cache =
          CacheBuilder.newBuilder()
              .maximumSize(20)
              .recordStats()
              .expireAfterAccess(Duration.ofDays(1))
              .removalListener(notice -> {})
              .build(key -> key);
      cache.getAll(IntStream.range(0, 30).mapToObj(Key::new).toList());
      cache.getAsync(new Key(-1)).join();
      cache.invalidateAll();
      return cache.stats().loadSuccessCount();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anApplicationsClassLoaderIsNotKeptAlive(boolean withOwnCopyOfTheCache) throws Exception {
    Await.cleared(
        runApplication(withOwnCopyOfTheCache ? "dev.satsuma." : Application.class.getName()));
  }

  private static WeakReference<ClassLoader> runApplication(String ownClasses) throws Exception {
    URL[] path =
        Stream.of(Application.class, Cache.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    Thread thread = Thread.currentThread();
    ClassLoader previous = thread.getContextClassLoader();
    try (URLClassLoader loader =
        new URLClassLoader(path, Application.class.getClassLoader()) {
          @Override
          protected synchronized Class<?> loadClass(String name, boolean resolve)
              throws ClassNotFoundException {
            if (!name.startsWith(ownClasses)) {
              return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded == null ? findClass(name) : loaded;
          }
        }) {
      thread.setContextClassLoader(loader);
      var application =
          (Callable<?>)
              loader.loadClass(Application.class.getName()).getConstructor().newInstance();
      assertThat(application.call()).isEqualTo(31L);
      return new WeakReference<>(loader);
    } finally {
      thread.setContextClassLoader(previous);
    }
  }
}
