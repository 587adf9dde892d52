package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.ASYNC_LISTENER;
import static dev.satsuma.cache.internal.spec.Option.CLOCK;
import static dev.satsuma.cache.internal.spec.Option.CONCURRENCY_LEVEL;
import static dev.satsuma.cache.internal.spec.Option.COPIER;
import static dev.satsuma.cache.internal.spec.Option.DISK;
import static dev.satsuma.cache.internal.spec.Option.DISK_DIRECTORY;
import static dev.satsuma.cache.internal.spec.Option.DISK_PERSISTENT;
import static dev.satsuma.cache.internal.spec.Option.EVICTION;
import static dev.satsuma.cache.internal.spec.Option.EXECUTOR;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_JITTER;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.INITIAL_CAPACITY;
import static dev.satsuma.cache.internal.spec.Option.KEY_TYPE;
import static dev.satsuma.cache.internal.spec.Option.LISTENER;
import static dev.satsuma.cache.internal.spec.Option.LOADER;
import static dev.satsuma.cache.internal.spec.Option.LOAD_TIMEOUT;
import static dev.satsuma.cache.internal.spec.Option.MANAGEMENT;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.OFF_HEAP;
import static dev.satsuma.cache.internal.spec.Option.READ_THROUGH;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_BATCH;
import static dev.satsuma.cache.internal.spec.Option.SHARED;
import static dev.satsuma.cache.internal.spec.Option.SIZING;
import static dev.satsuma.cache.internal.spec.Option.SOFT_VALUES;
import static dev.satsuma.cache.internal.spec.Option.STALE_IF_ERROR;
import static dev.satsuma.cache.internal.spec.Option.STATISTICS;
import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;
import static dev.satsuma.cache.internal.spec.Option.VALUE_TYPE;
import static dev.satsuma.cache.internal.spec.Option.WEAK_KEYS;
import static dev.satsuma.cache.internal.spec.Option.WEAK_VALUES;
import static dev.satsuma.cache.internal.spec.Option.WEIGHER;
import static dev.satsuma.cache.internal.spec.Option.WRITER;
import static dev.satsuma.cache.internal.spec.Option.WRITE_THROUGH;

import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Placeholders;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.Factory;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/** Converts between specs and configurations. */
final class Configurations {
  private Configurations() {}

  /** Returns a fresh configuration: the code's, completed by the settings. */
  static <K, V> SatsumaConfiguration<K, V> merge(
      Spec settings, Configuration<K, V> given, ClassLoader loader) {
    SatsumaConfiguration<K, V> result = complete(given);
    Spec code = engineOptions(result);
    Spec spec = settings.overlaidWith(code);
    spec.checkConsistent();
    checkTiers(spec);
    refuseIf(
        code.has(SIZING) && obstacleToSizing(spec) != null,
        "sizing cannot work " + obstacleToSizing(spec));
    applyEngineOptions(spec, result);
    applyClasses(spec, result, loader);
    spec.get(STATISTICS, Boolean.class).ifPresent(result::setStatisticsEnabled);
    spec.get(MANAGEMENT, Boolean.class).ifPresent(result::setManagementEnabled);
    spec.get(STORE_BY_VALUE, Boolean.class).ifPresent(result::setStoreByValue);
    spec.get(READ_THROUGH, Boolean.class).ifPresent(result::setReadThrough);
    spec.get(WRITE_THROUGH, Boolean.class).ifPresent(result::setWriteThrough);
    if (result.getCacheLoaderFactory() == null && !code.has(REFRESH_AFTER_WRITE)) {
      result.setRefreshAfterWrite(null);
    }
    refuseIf(
        code.has(REFRESH_BATCH) && result.getRefreshAfterWrite() == null,
        "refreshBatch needs refreshAfterWrite; set it, or remove refreshBatch");
    check(result);
    return result;
  }

  /** Returns a fresh copy of any configuration. */
  static <K, V> SatsumaConfiguration<K, V> complete(Configuration<K, V> given) {
    if (given instanceof CompleteConfiguration<K, V> complete) {
      return new SatsumaConfiguration<>(complete);
    }
    SatsumaConfiguration<K, V> result = new SatsumaConfiguration<>();
    result.setTypes(given.getKeyType(), given.getValueType());
    result.setStoreByValue(given.isStoreByValue());
    return result;
  }

  static Spec engineOptions(SatsumaConfiguration<?, ?> from) {
    Spec spec =
        Spec.EMPTY
            .withIfPresent(MAXIMUM_SIZE, from.getMaximumSize())
            .withIfPresent(MAXIMUM_WEIGHT, from.getMaximumWeight())
            .withIfPresent(MAXIMUM_BYTES, from.getMaximumBytes())
            .withIfPresent(INITIAL_CAPACITY, from.getInitialCapacity())
            .withIfPresent(CONCURRENCY_LEVEL, from.getConcurrencyLevel())
            .withIfPresent(EVICTION, from.getEviction())
            .withIfPresent(EXPIRE_AFTER_WRITE, from.getExpireAfterWrite())
            .withIfPresent(EXPIRE_AFTER_ACCESS, from.getExpireAfterAccess())
            .withIfPresent(REFRESH_AFTER_WRITE, from.getRefreshAfterWrite())
            .withIfPresent(LOAD_TIMEOUT, from.getLoadTimeout())
            .withIfPresent(STALE_IF_ERROR, from.getStaleIfError())
            .withIfPresent(REFRESH_BATCH, from.getRefreshBatch())
            .withIfPresent(EXPIRY_JITTER, from.getExpiryJitter())
            .withIfPresent(CLOCK, from.getClock())
            .withIfPresent(SIZING, ifOn(from.isSizing()))
            .withIfPresent(WEAK_KEYS, ifOn(from.isWeakKeys()))
            .withIfPresent(WEAK_VALUES, ifOn(from.isWeakValues()))
            .withIfPresent(SOFT_VALUES, ifOn(from.isSoftValues()))
            .withIfPresent(OFF_HEAP, from.getOffHeap())
            .withIfPresent(DISK, from.getDisk())
            .withIfPresent(DISK_DIRECTORY, Objects.toString(from.getDiskDirectory(), null))
            .withIfPresent(DISK_PERSISTENT, ifOn(from.isDiskPersistent()))
            .withIfPresent(SHARED, from.getShared());
    for (var option : from.getSharedOptions().entrySet()) {
      spec = spec.withShared(option.getKey(), option.getValue());
    }
    return spec;
  }

  private static @Nullable Boolean ifOn(boolean flag) {
    return flag ? Boolean.TRUE : null;
  }

  private static void applyEngineOptions(Spec spec, SatsumaConfiguration<?, ?> to) {
    spec.get(MAXIMUM_SIZE, Long.class).ifPresent(to::setMaximumSize);
    spec.get(MAXIMUM_WEIGHT, Long.class).ifPresent(to::setMaximumWeight);
    spec.get(MAXIMUM_BYTES, Long.class).ifPresent(to::setMaximumBytes);
    spec.get(INITIAL_CAPACITY, Integer.class).ifPresent(to::setInitialCapacity);
    spec.get(CONCURRENCY_LEVEL, Integer.class).ifPresent(to::setConcurrencyLevel);
    spec.get(EVICTION, Eviction.class).ifPresent(to::setEviction);
    spec.get(EXPIRE_AFTER_WRITE, Duration.class).ifPresent(to::setExpireAfterWrite);
    spec.get(EXPIRE_AFTER_ACCESS, Duration.class).ifPresent(to::setExpireAfterAccess);
    spec.get(REFRESH_AFTER_WRITE, Duration.class).ifPresent(to::setRefreshAfterWrite);
    spec.get(LOAD_TIMEOUT, Duration.class).ifPresent(to::setLoadTimeout);
    spec.get(STALE_IF_ERROR, Duration.class).ifPresent(to::setStaleIfError);
    spec.get(REFRESH_BATCH, Integer.class).ifPresent(to::setRefreshBatch);
    spec.get(EXPIRY_JITTER, Double.class).ifPresent(to::setExpiryJitter);
    spec.get(OFF_HEAP, Long.class).ifPresent(to::setOffHeap);
    spec.get(DISK, Long.class).ifPresent(to::setDisk);
    spec.get(DISK_DIRECTORY, String.class).map(Path::of).ifPresent(to::setDiskDirectory);
    to.setDiskPersistent(spec.has(DISK_PERSISTENT));
    spec.get(CLOCK, ClockMode.class).ifPresent(to::setClock);
    spec.get(SHARED, String.class).ifPresent(to::setShared);
    spec.forEachShared(to::setSharedOption);
    to.setSizing(spec.has(SIZING) && obstacleToSizing(spec) == null);
    to.setWeakKeys(spec.has(WEAK_KEYS));
    to.setWeakValues(spec.has(WEAK_VALUES));
    to.setSoftValues(spec.has(SOFT_VALUES));
  }

  private static <K, V> void applyClasses(
      Spec spec, SatsumaConfiguration<K, V> to, ClassLoader loader) {
    to.setTypes(
        type(spec, KEY_TYPE, to.getKeyType(), loader),
        type(spec, VALUE_TYPE, to.getValueType(), loader));
    if (to.getCacheLoaderFactory() == null) {
      Classes.<CacheLoader<K, V>>factory(spec, LOADER, loader)
          .ifPresent(factory -> to.setCacheLoaderFactory(factory).setReadThrough(true));
    }
    if (to.getCacheWriterFactory() == null) {
      Classes.<CacheWriter<K, V>>factory(spec, WRITER, loader)
          .ifPresent(factory -> to.setCacheWriterFactory(factory).setWriteThrough(true));
    }
    if (to.getWeigherFactory() == null && to.getMaximumWeight() != null) {
      Classes.<Weigher<K, V>>factory(spec, WEIGHER, loader).ifPresent(to::setWeigherFactory);
    }
    if (to.getExpiryFactory() == null) {
      Classes.<Expiry<K, V>>factory(spec, EXPIRY, loader).ifPresent(to::setExpiryFactory);
    }
    if (to.getCopierFactory() == null) {
      Classes.<Copier>factory(spec, COPIER, loader).ifPresent(to::setCopierFactory);
    }
    if (to.getExecutorFactory() == null) {
      Classes.<Executor>factory(spec, EXECUTOR, loader).ifPresent(to::setExecutorFactory);
    }
    Factory<ExpiryPolicy> policy = Classes.expiryPolicy(spec, loader);
    if (policy != null) {
      to.setExpiryPolicyFactory(policy);
    }
    // A configuration taken from one cache and given to another already has these listeners.
    Set<CacheEntryListenerConfiguration<K, V>> present = new HashSet<>();
    to.getCacheEntryListenerConfigurations().forEach(present::add);
    for (Classes.Listener listener : Classes.listeners(spec)) {
      CacheEntryListenerConfiguration<K, V> configuration = listener.configuration(loader);
      if (present.add(configuration)) {
        to.addCacheEntryListenerConfiguration(configuration);
      }
    }
  }

  @SuppressWarnings("unchecked") // Only Object is narrowed, and the cache checks each entry.
  private static <T> Class<T> type(Spec spec, Option option, Class<T> given, ClassLoader loader) {
    return given == Object.class && spec.get(option) instanceof String name
        ? (Class<T>) Classes.load(name, loader)
        : given;
  }

  private static void check(SatsumaConfiguration<?, ?> c) {
    refuseIf(
        c.getMaximumWeight() != null && c.getWeigherFactory() == null,
        "maximumWeight needs a weigher; name one, or use maximumSize");
    refuseIf(
        c.getMaximumWeight() == null && c.getWeigherFactory() != null,
        "a weigher needs maximumWeight; set it, or remove the weigher");
    refuseIf(
        c.isStoreByValue() && (c.isWeakKeys() || c.isWeakValues()),
        (c.isWeakKeys() ? WEAK_KEYS : WEAK_VALUES)
            + " cannot go with storeByValue, as nothing else holds the copies;"
            + " set storeByValue=false");
    refuseIf(
        c.getRefreshAfterWrite() != null && c.getCacheLoaderFactory() == null,
        "refreshAfterWrite needs a loader; name one, or remove refreshAfterWrite");
  }

  private static void checkTiers(Spec spec) {
    for (Option tier : List.of(OFF_HEAP, DISK)) {
      for (Option other : List.of(SHARED, WEAK_KEYS, WEAK_VALUES, SOFT_VALUES)) {
        refuseIf(
            spec.has(tier) && spec.has(other),
            tier + " and " + other + " exclude each other; keep one");
      }
    }
    refuseIf(
        spec.has(DISK_PERSISTENT) && !spec.has(DISK),
        "disk.persistent needs a disk tier; add a size, such as disk=1GB");
    refuseIf(
        spec.has(DISK_PERSISTENT) && !spec.has(DISK_DIRECTORY),
        "disk.persistent needs disk.directory; name one");
  }

  /** Says why a cache with these options cannot have {@code sizing}, or returns null if it can. */
  static @Nullable String obstacleToSizing(Spec spec) {
    for (Option elsewhere : List.of(SHARED, OFF_HEAP, DISK)) {
      if (spec.has(elsewhere)) {
        return "with "
            + elsewhere
            + ", as the bound of the heap does not decide that cache's hit rate; remove one";
      }
    }
    return spec.isBounded() ? null : "without a bound; add maximumSize or maximumBytes";
  }

  private static void refuseIf(boolean conflict, String message) {
    if (conflict) {
      throw new IllegalArgumentException(message);
    }
  }

  static String describe(SatsumaConfiguration<?, ?> c) {
    Spec spec =
        engineOptions(c)
            .withIfPresent(STATISTICS, ifOn(c.isStatisticsEnabled()))
            .withIfPresent(MANAGEMENT, ifOn(c.isManagementEnabled()))
            .with(STORE_BY_VALUE, c.isStoreByValue())
            .withIfPresent(KEY_TYPE, typeName(c.getKeyType()))
            .withIfPresent(VALUE_TYPE, typeName(c.getValueType()))
            .withIfPresent(WEIGHER, nameOf(c.getWeigherFactory()))
            .withIfPresent(EXPIRY, nameOf(c.getExpiryFactory()))
            .withIfPresent(COPIER, nameOf(c.getCopierFactory()))
            .withIfPresent(EXECUTOR, nameOf(c.getExecutorFactory()));
    if (c.getCacheLoaderFactory() != null) {
      spec =
          spec.with(LOADER, nameOf(c.getCacheLoaderFactory()))
              .with(READ_THROUGH, c.isReadThrough());
    }
    if (c.getCacheWriterFactory() != null) {
      spec =
          spec.with(WRITER, nameOf(c.getCacheWriterFactory()))
              .with(WRITE_THROUGH, c.isWriteThrough());
    }
    if (!EternalExpiryPolicy.factoryOf().equals(c.getExpiryPolicyFactory())) {
      spec = spec.with(EXPIRY_POLICY, nameOf(c.getExpiryPolicyFactory()));
    }
    for (var listener : c.getCacheEntryListenerConfigurations()) {
      Option option = listener.isSynchronous() ? LISTENER : ASYNC_LISTENER;
      String others = spec.has(option) ? spec.get(option) + " " : "";
      spec = spec.with(option, others + nameOf(listener.getCacheEntryListenerFactory()));
    }
    if (c.getShared() != null) {
      spec = spec.with(SHARED, Diagnostics.redact(c.getShared()));
    }
    for (var option : c.getSharedOptions().entrySet()) {
      boolean secret = Placeholders.isSecret(option.getKey());
      spec =
          spec.withShared(option.getKey(), secret ? "***" : Diagnostics.redact(option.getValue()));
    }
    return spec.format();
  }

  private static @Nullable String typeName(Class<?> type) {
    return type == Object.class ? null : type.getTypeName();
  }

  private static @Nullable String nameOf(@Nullable Factory<?> factory) {
    if (factory instanceof Classes.ClassFactory<?> named) {
      return named.type().getName();
    }
    return factory == null ? null : factory.getClass().getName();
  }
}
