package dev.satsuma.jcache;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.StackGuard;
import dev.satsuma.jcache.internal.copy.Copiers;
import dev.satsuma.jcache.internal.event.EventDispatcher;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.operation.Boundary;
import dev.satsuma.jcache.internal.operation.Operations;
import dev.satsuma.jcache.internal.operation.Pipeline;
import dev.satsuma.jcache.internal.operation.WriterAdapter;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.StoreSetup;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriter;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Has Lincheck interleave the single-key operations, and judge them by a plain map. */
public class JCacheLinearizabilityTest {
  @ParameterizedTest
  @ValueSource(classes = {Plain.class, Held.class})
  void singleKeyOperationsAreLinearizable(Class<?> subject) {
    options()
        .threads(2)
        .actorsPerThread(2)
        .actorsBefore(1)
        .actorsAfter(1)
        .iterations(Integer.getInteger("satsuma.lincheck.scenarios", 10))
        .invocationsPerIteration(40)
        .sequentialSpecification(Specification.class)
        .check(subject);
  }

  @ParameterizedTest
  @ValueSource(classes = {LateForAPlainWrite.class, LateForAHeldWrite.class})
  void aListenerRegisteredDuringAWriteHearsOfItUnlessItIsVisibleAlready(Class<?> subject)
      throws NoSuchMethodException {
    var race =
        new ExecutionScenario(
            List.of(),
            List.of(call(subject, "write"), call(subject, "listen")),
            call(subject, "wasSeenOrHeard"),
            null);
    options().addCustomScenario(race).iterations(0).invocationsPerIteration(100).check(subject);
  }

  @ParameterizedTest
  @ValueSource(strings = {"remove", "invalidateIf"})
  void noReadAfterAnInvalidationGetsAnOlderLoadOrAStaleValue(String invalidation)
      throws NoSuchMethodException {
    Class<?> subject = ChangingSource.class;
    List<Actor> invalidateThenRead =
        List.of(call(subject, invalidation).get(0), call(subject, "read").get(0));
    var options = options().iterations(0).invocationsPerIteration(50);
    for (String read : List.of("read", "readWhileDown")) {
      options.addCustomScenario(
          new ExecutionScenario(
              List.of(),
              List.of(call(subject, read), invalidateThenRead),
              call(subject, "readWhileDown"),
              null));
    }
    options.check(subject);
  }

  /**
   * The stack guard counts in a thread local, which a run that Lincheck aborts would leave raised.
   */
  private static ModelCheckingOptions options() {
    return new ModelCheckingOptions()
        .addGuarantee(forClasses(StackGuard.class.getName()).allMethods().ignore());
  }

  /** Starts with version 0 as a stale value. A read returns whether its answer was allowed. */
  public static final class ChangingSource {
    private final AtomicLong now = new AtomicLong();
    private final Operations<String, Object> cache =
        new Unmanaged(
            Subject.pipeline(
                null,
                new SatsumaConfiguration<String, Object>()
                    .setExpireAfterWrite(Duration.ofSeconds(10))
                    .setStaleIfError(Duration.ofHours(1))
                    .setExpiryJitter(0.1),
                now::get));
    private volatile int version;
    private volatile int oldestAllowed;

    public ChangingSource() {
      cache.put("k", 0);
      now.addAndGet(TimeUnit.SECONDS.toNanos(10));
    }

    public void remove() {
      version = 1;
      cache.remove("k");
      oldestAllowed = 1;
    }

    public void invalidateIf() {
      version = 1;
      cache.invalidateIf((key, value) -> value.equals(0));
      oldestAllowed = 1;
    }

    public boolean read() {
      return isAllowed(() -> version);
    }

    public boolean readWhileDown() {
      return isAllowed(
          () -> {
            throw new IOException();
          });
    }

    private boolean isAllowed(Callable<Object> loader) {
      int oldest = oldestAllowed;
      try {
        return (Integer) cache.get("k", loader) >= oldest;
      } catch (CacheLoaderException sourceIsDown) {
        return true;
      }
    }
  }

  private static List<Actor> call(Class<?> subject, String method) throws NoSuchMethodException {
    return List.of(new Actor(subject.getMethod(method), List.of()));
  }

  /** One write against one registration, whose caller then reads the key. */
  public static class LateForAPlainWrite {
    final Operations<String, Object> cache = new Plain().cache;
    private final Witness witness = new Witness();
    private final Runnable registration = prepare(cache, witness);
    private boolean missed;

    public void write() {
      cache.put("k", 1);
    }

    public void listen() {
      registration.run();
      missed = !cache.containsKey("k");
    }

    public boolean wasSeenOrHeard() {
      return !missed || witness.heard != null;
    }
  }

  public static final class LateForAHeldWrite extends LateForAPlainWrite {
    @Override
    public void write() {
      cache.computeIfAbsent("k", key -> 1);
    }
  }

  private static Runnable prepare(Operations<String, Object> cache, Witness witness) {
    var configuration =
        new MutableCacheEntryListenerConfiguration<String, Object>(() -> witness, null, true, true);
    return cache.pipeline().listeners().prepare(cache, configuration, new ResourceScope());
  }

  /** One key makes every pair of operations a conflict. */
  @Param(name = "value", gen = IntGen.class, conf = "1:2")
  public abstract static class Subject {
    final Operations<String, Object> cache;

    Subject(Witness writer) {
      cache = new Unmanaged(pipeline(writer, new SatsumaConfiguration<>(), () -> 0));
    }

    private static Pipeline<String, Object> pipeline(
        Witness writer, SatsumaConfiguration<String, Object> configuration, Ticker ticker) {
      configuration.setConcurrencyLevel(1);
      var boundary = new Boundary<>("subject", configuration, Copiers.byReference());
      var statistics = new Statistics();
      var listeners =
          new EventDispatcher<String, Object>(Copiers.byReference(), Runnable::run, statistics);
      var store =
          new LocalStore<>(
              new StoreSetup<>(
                  "subject",
                  null,
                  configuration,
                  Lifetimes.eternal(),
                  ticker,
                  null,
                  null,
                  listeners,
                  Runnable::run));
      return new Pipeline<>(
          boundary,
          store,
          null,
          false,
          WriterAdapter.of(writer, new ResourceScope(), boundary),
          statistics,
          listeners,
          true);
    }

    @Operation
    public Object get() {
      return cache.get("k");
    }

    @Operation
    public Object getAndPut(@Param(name = "value") int value) {
      return cache.getAndPut("k", value);
    }

    @Operation
    public boolean putIfAbsent(@Param(name = "value") int value) {
      return cache.putIfAbsent("k", value);
    }

    @Operation
    public Object getAndReplace(@Param(name = "value") int value) {
      return cache.getAndReplace("k", value);
    }

    @Operation
    public boolean replaceIfEqual(@Param(name = "value") int value) {
      return cache.replace("k", value, value + 1);
    }

    @Operation
    public boolean remove() {
      return cache.remove("k");
    }

    @Operation
    public boolean removeIfEqual(@Param(name = "value") int value) {
      return cache.remove("k", value);
    }

    @Operation
    public Object computeIfAbsent(@Param(name = "value") int value) {
      return cache.computeIfAbsent("k", key -> value);
    }

    @Operation
    public Object increment() {
      return cache.invoke(
          "k",
          (entry, arguments) -> {
            entry.setValue(entry.exists() ? (Integer) entry.getValue() + 1 : 1);
            return entry.getValue();
          });
    }
  }

  /** Writes that take no claim. */
  public static final class Plain extends Subject {
    public Plain() {
      super(null);
    }
  }

  /** Writes that hold their key, for a writer and a listener that must end up agreeing. */
  public static final class Held extends Subject {
    private final Witness witness;

    public Held() {
      this(new Witness());
    }

    private Held(Witness witness) {
      super(witness);
      this.witness = witness;
      prepare(cache, witness).run();
    }

    @Validate
    public void writerAndListenerAgreeWithTheCache() {
      Object value = cache.get("k");
      if (!Objects.equals(value, witness.written) || !Objects.equals(value, witness.heard)) {
        throw new IllegalStateException(
            value + " was written as " + witness.written + " and heard as " + witness.heard);
      }
    }
  }

  private static final class Witness
      implements CacheWriter<String, Object>,
          CacheEntryCreatedListener<String, Object>,
          CacheEntryUpdatedListener<String, Object>,
          CacheEntryRemovedListener<String, Object> {
    volatile Object written;
    volatile Object heard;

    @Override
    public void write(Cache.Entry<? extends String, ?> entry) {
      written = entry.getValue();
    }

    @Override
    public void delete(Object key) {
      written = null;
    }

    @Override
    public void writeAll(Collection<Cache.Entry<? extends String, ?>> entries) {
      entries.forEach(this::write);
    }

    @Override
    public void deleteAll(Collection<?> keys) {
      keys.forEach(this::delete);
    }

    @Override
    public void onCreated(Iterable<CacheEntryEvent<? extends String, ?>> events) {
      heard = events.iterator().next().getValue();
    }

    @Override
    public void onUpdated(Iterable<CacheEntryEvent<? extends String, ?>> events) {
      onCreated(events);
    }

    @Override
    public void onRemoved(Iterable<CacheEntryEvent<? extends String, ?>> events) {
      heard = null;
    }
  }

  public static final class Specification {
    private final Map<String, Integer> map = new HashMap<>();

    public Object get() {
      return map.get("k");
    }

    public Object getAndPut(int value) {
      return map.put("k", value);
    }

    public boolean putIfAbsent(int value) {
      return map.putIfAbsent("k", value) == null;
    }

    public Object getAndReplace(int value) {
      return map.replace("k", value);
    }

    public boolean replaceIfEqual(int value) {
      return map.replace("k", value, value + 1);
    }

    public boolean remove() {
      return map.remove("k") != null;
    }

    public boolean removeIfEqual(int value) {
      return map.remove("k", value);
    }

    public Object computeIfAbsent(int value) {
      return map.computeIfAbsent("k", key -> value);
    }

    public Object increment() {
      return map.merge("k", 1, Integer::sum);
    }
  }
}
