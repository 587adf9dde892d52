package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.NOTHING;
import static dev.satsuma.jcache.Feature.WRITER;
import static dev.satsuma.jcache.JCacheFixture.seconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.internal.operation.Operations;
import dev.satsuma.testing.Await;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import javax.cache.management.CacheStatisticsMXBean;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;

/**
 * Random sequences of operations give the results, events, calls and counts that the model does.
 */
class ModelTest {
  private static final List<String> KEYS = List.of("a", "b", "c");
  private static final int GRACE = 4;

  @Provide
  Arbitrary<ExpiryPolicy> policies() {
    var eternal = javax.cache.expiry.Duration.ETERNAL;
    var later = Arbitraries.of(seconds(0), seconds(2), seconds(5), eternal).injectNull(0.3);
    Arbitrary<ExpiryPolicy> own =
        Combinators.combine(
                Arbitraries.of(seconds(0), seconds(2), seconds(3), eternal), later, later)
            .as(Lifespans::new);
    return Arbitraries.oneOf(
        own,
        Arbitraries.of(
            new EternalExpiryPolicy(),
            new CreatedExpiryPolicy(seconds(3)),
            new ModifiedExpiryPolicy(seconds(3)),
            new AccessedExpiryPolicy(seconds(3)),
            new TouchedExpiryPolicy(seconds(3)),
            new TouchedExpiryPolicy(seconds(0))));
  }

  @Provide
  Arbitrary<List<Step>> steps() {
    var kinds =
        Arbitraries.frequencyOf(
            Tuple.of(4, Arbitraries.of(Step.Kind.class)),
            Tuple.of(1, Arbitraries.of(Step.Kind.ADVANCE, Step.Kind.INVOKE)));
    var keys = Arbitraries.of(KEYS);
    var numbers =
        Arbitraries.integers().between(0, 63).withDistribution(RandomDistribution.uniform());
    return Combinators.combine(
            kinds,
            keys,
            keys.set().ofMaxSize(3),
            numbers,
            Arbitraries.frequency(
                Tuple.of(15, Model.Failure.NONE),
                Tuple.of(4, Model.Failure.EXCEPTION),
                Tuple.of(1, Model.Failure.ERROR)))
        .as(Step::new)
        .list()
        .ofMaxSize(100)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(tries = 800, seed = "107")
  void aCacheBehavesAsTheModelDoes(
      @ForAll("policies") ExpiryPolicy policy,
      @ForAll boolean byValue,
      @ForAll boolean readThrough,
      @ForAll boolean writeThrough,
      @ForAll boolean listened,
      @ForAll boolean reentrant,
      @ForAll boolean loadingOptions,
      @ForAll("steps") List<Step> steps) {
    JCacheFixture fixture = new JCacheFixture() {};
    try {
      var configuration =
          fixture.with(LOADER, writeThrough ? WRITER : NOTHING, listened ? LISTENER : NOTHING);
      if (loadingOptions) {
        // The jitter takes less than a second off any lifetime, so whole seconds cannot show it.
        configuration
            .setStaleIfError(Duration.ofSeconds(GRACE))
            .setLoadTimeout(Duration.ofDays(1))
            .setExpiryJitter(0.1);
      }
      configuration
          .setExpiryPolicyFactory(() -> policy)
          .setStoreByValue(byValue)
          .setReadThrough(readThrough);
      Events later = new Events();
      if (listened) {
        configuration.addCacheEntryListenerConfiguration(later.asynchronous());
      }
      var cache = fixture.create(configuration);
      Model model = new Model(policy, readThrough, writeThrough);
      model.grace = loadingOptions ? GRACE : 0;
      model.echoes = listened && reentrant;
      fixture.events.hook =
          event -> {
            if (model.echoes
                && event.getEventType() == EventType.CREATED
                && event.getKey().equals("a")) {
              cache.put("echo", event.getValue());
            }
          };
      for (Step step : steps) {
        check(step, cache, fixture, model);
        if (listened) {
          assertThat(withoutExpiries(fixture.events.heard))
              .as("events after %s", step)
              .isEqualTo(withoutExpiries(model.events));
        }
      }
      cache.cleanUp();
      fixture.executor.runAll();
      // Over a lower tier, the thread of an asynchronous load may still be moving an entry down.
      Await.until("the cache has the model's size", () -> cache.size() == model.keys().size());
      assertThat(JCacheFixture.contents(cache))
          .isEqualTo(model.keys().stream().collect(Collectors.toMap(key -> key, model::peek)));
      fixture.executor.runAll();
      assertThat(fixture.backend.data).isEqualTo(model.source);
      if (listened) {
        model.getAll(model.keys());
        model.advance(0);
        cache.cleanUp();
        fixture.executor.runAll();
        assertThat(byKey(fixture.events.heard.stream()))
            .isEqualTo(byKey(model.events.stream()))
            .isEqualTo(byKey(later.heard.stream()));
      }
    } finally {
      fixture.validateAndClose();
    }
  }

  private static void check(
      Step step, SatsumaCache<String, Object> cache, JCacheFixture fixture, Model model) {
    model.failure = step.failure();
    fixture.backend.hook =
        call -> {
          if (step.failure() == Model.Failure.EXCEPTION) {
            throw new ArithmeticException();
          } else if (step.failure() == Model.Failure.ERROR) {
            throw new LinkageError();
          }
        };
    Object expected = outcome(() -> step.runOn(model));
    model.advance(0);
    assertThat(outcome(() -> step.runOn(cache, fixture)))
        .as("result of %s", step)
        .isEqualTo(expected);
    assertThat(fixture.backend.drain()).as("calls of %s", step).isEqualTo(model.calls);
    model.calls.clear();
    CacheStatisticsMXBean counts = ((Operations<?, ?>) cache).pipeline().statistics();
    assertThat(
            List.of(
                counts.getCacheHits(),
                counts.getCacheMisses(),
                counts.getCachePuts(),
                counts.getCacheRemovals(),
                counts.getCacheEvictions(),
                cache.stats().staleHitCount()))
        .as("counts after %s", step)
        .isEqualTo(
            List.of(model.hits, model.misses, model.puts, model.removals, 0L, model.staleHits));
  }

  private static Object outcome(Supplier<Object> call) {
    try {
      return call.get();
    } catch (CacheException | LinkageError e) {
      return e.getClass();
    }
  }

  /** An expiry may be heard late, though before the next event of its key. */
  private static Map<Character, List<String>> withoutExpiries(Collection<String> events) {
    return byKey(events.stream().filter(event -> !event.startsWith("EXPIRED")));
  }

  private static Map<Character, List<String>> byKey(Stream<String> events) {
    return events.collect(Collectors.groupingBy(event -> event.charAt(event.indexOf(' ') + 1)));
  }
}
