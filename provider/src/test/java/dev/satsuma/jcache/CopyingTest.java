package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.BY_REFERENCE;
import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Date;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whose objects a cache holds and hands out. */
@SuppressWarnings("JavaUtilDate") // It is the handiest mutable value.
class CopyingTest extends JCacheFixture {
  @Test
  void changingWhatACacheHandsOutChangesNothingInIt() {
    var cache = create(this.<Date, Date>bare().setMaximumSize(9));
    Consumer<Date> spoil = date -> date.setTime(666);
    events.hook =
        event ->
            Stream.of(event.getKey(), event.getValue()).forEach(part -> spoil.accept((Date) part));
    cache.registerCacheEntryListener(events.synchronous());
    Date key = new Date(1);
    cache.put(key, new Date(2));

    spoil.accept(cache.get(key));
    spoil.accept(cache.computeIfAbsent(key, unused -> null));
    cache.getAll(Set.of(key)).values().forEach(spoil);
    cache.forEach(entry -> Stream.of(entry.getKey(), entry.getValue()).forEach(spoil));
    spoil.accept(cache.invoke(key, (entry, arguments) -> entry.getValue()));
    cache.policy().hottest(1).forEach(spoil);

    assertThat(contents(cache)).isEqualTo(Map.of(new Date(1), new Date(2)));
  }

  @Test
  void aLoaderOrWriterSharesNoObjectWithTheCache() {
    var cache = cache(LOADER, WRITER);
    backend.data.putAll(Map.of("one", new Date(1), "bulk", new Date(1)));
    ((Date) cache.get("one")).setTime(666);
    ((Date) cache.getAll(Set.of("bulk")).get("bulk")).setTime(666);
    cache.put("put", new Date(1));
    cache.computeIfAbsent("computed", key -> new Date(1));
    backend.data.values().forEach(date -> ((Date) date).setTime(666));
    assertThat(contents(cache).values()).hasSize(4).containsOnly(new Date(1));
  }

  @Test
  void anEventCopiesOnlyWhatItsListenerAsksFor() {
    List<Object> copied = new ArrayList<>();
    Copier copier =
        new Copier() {
          @Override
          public <T> T copy(T object) {
            copied.add(object);
            return object;
          }
        };
    var cache = create(with().setCopierFactory(() -> copier));
    CacheEntryCreatedListener<String, Object> listener =
        heard -> heard.forEach(event -> assertThat(event.getKey()).isEqualTo(event.getKey()));
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, true, true));
    cache.put("k", "v");
    assertThat(copied).containsExactly("k", "v", "k");
  }

  @ParameterizedTest
  @EnumSource(names = {"NOTHING", "LISTENER", "WRITER"})
  void bulkCallsTellWeakKeysApartByIdentity(Feature path) {
    var cache = create(with(BY_REFERENCE, LOADER, path).setWeakKeys(true));
    String first = new String(new char[] {'k'});
    String second = new String(new char[] {'k'});
    IdentityHashMap<String, Object> twins = new IdentityHashMap<>();
    twins.put(first, 1);
    twins.put(second, 2);

    cache.putAll(twins);
    assertThat(List.of(cache.get(first), cache.get(second))).containsExactly(1, 2);
    assertThat(cache.getAll(twins.keySet()).values()).containsExactlyInAnyOrder(1, 2);
    assertThat(cache.invokeAll(twins.keySet(), (entry, arguments) -> entry.getValue())).hasSize(2);
    cache.removeAll();
    assertThat(cache.size()).isZero();

    backend.data.put("k", "loaded");
    assertThat(cache.getAll(twins.keySet())).hasSize(2);
    cache.removeAll(twins.keySet());
    assertThat(cache.size()).isZero();
    backend.data.put("k", "loaded");
    loadAll(cache, twins.keySet(), true);
    assertThat(cache.containsKey(first) && cache.containsKey(second)).isTrue();
    assertThat(twins).hasSize(2);
  }

  @Test
  void aConfigurationIsASnapshotThatShowsLaterSwitchesAndReachesNothing() {
    var given = with();
    given.setStatisticsEnabled(false);
    var cache = create(given);
    var before = configurationOf(cache);
    manager.enableStatistics(cache.getName(), true);
    cache.registerCacheEntryListener(events.synchronous());
    assertThat(before.isStatisticsEnabled()).isFalse();
    assertThat(before.getCacheEntryListenerConfigurations()).isEmpty();

    var after = configurationOf(cache);
    after
        .getCacheEntryListenerConfigurations()
        .forEach(
            each -> ((MutableCacheEntryListenerConfiguration<?, ?>) each).setSynchronous(false));
    given.setMaximumSize(0).setStoreByValue(false).setStatisticsEnabled(false);

    var last = configurationOf(cache);
    assertThat(last.getMaximumSize()).isNull();
    assertThat(last.isStatisticsEnabled() && last.isStoreByValue()).isTrue();
    assertThat(last.getCacheEntryListenerConfigurations()).containsExactly(events.synchronous());
  }

  @Test
  void aCachesConfigurationRefusesEveryChange() {
    var configuration = configurationOf(cache(LISTENER));
    List<Method> mutators =
        Stream.of(SatsumaConfiguration.class.getMethods())
            .filter(method -> method.getName().matches("(set|add|remove).*"))
            .toList();
    assertThat(mutators).isNotEmpty();
    for (Method mutator : mutators) {
      Object[] zeros =
          Stream.of(mutator.getParameterTypes())
              .map(type -> Array.get(Array.newInstance(type, 1), 0))
              .toArray();
      assertThatThrownBy(() -> mutator.invoke(configuration, zeros), mutator.getName())
          .hasCauseInstanceOf(UnsupportedOperationException.class);
    }
    var listeners = configuration.getCacheEntryListenerConfigurations().iterator();
    assertThat(listeners.next()).isEqualTo(events.synchronous());
    assertThatThrownBy(listeners::remove).isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void aCachesConfigurationCanBeCopiedAndMakeAnotherCache() {
    var original = configurationOf(create(with(LISTENER).setMaximumSize(5)));
    assertThat(configurationOf(create(original))).isEqualTo(original);
    assertThat(new MutableConfiguration<>(original)).isEqualTo(original);
    var changed = new SatsumaConfiguration<>(original).setMaximumSize(7);
    assertThat(create(changed).policy().maximum()).hasValue(7);
  }

  @Test
  void aListenerConfigurationThatWasChangedSinceStillDeregisters() {
    var cache = cache();
    MutableCacheEntryListenerConfiguration<String, Object> listening = events.synchronous();
    cache.registerCacheEntryListener(listening);
    assertThatThrownBy(() -> cache.registerCacheEntryListener(events.synchronous()))
        .isInstanceOf(IllegalArgumentException.class);
    cache.deregisterCacheEntryListener(listening.setOldValueRequired(false));
    assertThat(configurationOf(cache).getCacheEntryListenerConfigurations()).isEmpty();
    assertThat(events.closes).hasValue(1);
  }
}
