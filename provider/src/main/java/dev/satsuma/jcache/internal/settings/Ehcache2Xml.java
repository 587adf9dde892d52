package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.DISK_DIRECTORY;
import static dev.satsuma.cache.internal.spec.Option.DISK_PERSISTENT;
import static dev.satsuma.cache.internal.spec.Option.EVICTION;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.STATISTICS;
import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.internal.spec.ByteSizes;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Spelling;
import dev.satsuma.cache.internal.spec.Values;
import dev.satsuma.jcache.internal.settings.Tiers.Capacity;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads Ehcache 2 XML. As there, {@code defaultCache} is for caches created in code, and a declared
 * cache inherits nothing from it. A count, size or time of zero means no limit.
 */
final class Ehcache2Xml {
  private static final String TEMPORARY = "java.io.tmpdir";
  private static final String HEAP_BYTES = "maxBytesLocalHeap";
  private static final String OFF_HEAP_BYTES = "maxBytesLocalOffHeap";
  private static final String DISK_BYTES = "maxBytesLocalDisk";

  /** The attributes of a cache in Ehcache's schema. Some only tune its own stores. */
  private static final List<String> ATTRIBUTES =
      List.of(
          ("name eternal timeToIdleSeconds timeToLiveSeconds memoryStoreEvictionPolicy statistics"
                  + " copyOnRead copyOnWrite transactionalMode maxEntriesLocalHeap maxElementsInMemory"
                  + " maxBytesLocalHeap overflowToOffHeap maxBytesLocalOffHeap maxMemoryOffHeap"
                  + " overflowToDisk diskPersistent maxEntriesLocalDisk maxElementsOnDisk"
                  + " maxBytesLocalDisk maxEntriesInCache diskAccessStripes diskSpoolBufferSizeMB"
                  + " diskExpiryThreadIntervalSeconds clearOnFlush logging cacheLoaderTimeoutMillis")
              .split(" ", -1));

  private final String source;
  private final Xml root;
  private final long heapPoolBytes;
  private final @Nullable HeapBudget heapPool;

  private Ehcache2Xml(String source, Xml root) {
    this.source = source;
    this.root = root;
    this.heapPoolBytes = bytes(root, Runtime.getRuntime().maxMemory(), HEAP_BYTES);
    long assigned =
        root.all("cache").stream().mapToLong(c -> bytes(c, heapPoolBytes, HEAP_BYTES)).sum();
    if (heapPoolBytes > 0 && assigned > heapPoolBytes) {
      throw new IllegalArgumentException(
          "the caches' " + HEAP_BYTES + " add up to more than <ehcache>'s; lower them");
    }
    this.heapPool = heapPoolBytes == 0 ? null : new HeapBudget(heapPoolBytes - assigned);
  }

  static ForeignSettings read(String source, Xml root, ClassLoader loader) {
    return new Ehcache2Xml(source, root).read(loader);
  }

  private ForeignSettings read(ClassLoader loader) {
    Spec defaults = Spec.EMPTY;
    Map<String, Translation> caches = new LinkedHashMap<>();
    for (Xml child : root.children()) {
      switch (child.name()) {
        case "diskstore", "sizeofpolicy" -> {}
        case "defaultcache" -> {
          String place = source + ": caches created in code (defaultCache)";
          Translation cache = Diagnostics.at(place, () -> translate(child));
          if (cache.tiers() == null) {
            cache.note("a defaultCache with no bound", "these caches are unbounded");
          }
          applyTiers(List.of(cache), loader);
          defaults = cache.finish(place, loader);
        }
        case "cache" -> {
          String name = child.required("name");
          if (caches.put(name, Diagnostics.at(placeOf(name), () -> declared(name, child)))
              != null) {
            throw new IllegalArgumentException(
                "cache \"" + name + "\" is declared twice; keep one");
          }
        }
        case "cachemanagerpeerproviderfactory",
            "cachemanagerpeerlistenerfactory",
            "terracottaconfig" ->
            Diagnostics.warn(
                source,
                child.tag()
                    + " is not supported: each process has its own caches, and a change in one"
                    + " does not reach the others; to share them, see the option shared");
        default -> Diagnostics.warn(source, child.tag() + " is not supported: it is ignored");
      }
    }
    applyTiers(caches.values(), loader);
    Map<String, Spec> byName = new HashMap<>();
    Map<String, Spec> beneath = new HashMap<>();
    caches.forEach(
        (name, cache) -> {
          byName.put(name, cache.finish(placeOf(name), loader));
          // Since version 2.7, Ehcache counts for every cache.
          beneath.put(name, Spec.EMPTY.with(STATISTICS, true));
        });
    return new ForeignSettings.Fixed(
        source + " (Ehcache 2)", Set.copyOf(byName.keySet()), Set.of(), beneath, defaults, byName);
  }

  /**
   * Ehcache 2 lets processes share the temporary directory, which is its default. So only a cache
   * that persists has its files under that, and the others have a temporary file each.
   */
  private void applyTiers(Collection<Translation> caches, ClassLoader loader) {
    Tiers.applyAll(caches, loader, () -> Optional.of(diskStorePath()));
    for (Translation cache : caches) {
      if (cache.spec().get(DISK_DIRECTORY) instanceof String path
          && Path.of(path).equals(Path.of(System.getProperty(TEMPORARY)))
          && !cache.spec().has(DISK_PERSISTENT)) {
        cache.set(DISK_DIRECTORY, null);
      }
    }
  }

  private String diskStorePath() {
    String path =
        root.all("diskstore").stream()
            .findFirst()
            .flatMap(store -> store.attribute("path"))
            .orElse(TEMPORARY);
    for (String property : List.of("user.home", "user.dir", TEMPORARY, "ehcache.disk.store.dir")) {
      path = path.replace(property, System.getProperty(property, property));
    }
    return path;
  }

  private String placeOf(String name) {
    return source + ": cache \"" + name + "\"";
  }

  private Translation declared(String name, Xml element) {
    Translation cache = translate(element);
    if (cache.tiers() == null && !TimestampsRegion.hasName(name)) {
      throw new IllegalArgumentException(
          "it has no bound; add maxEntriesLocalHeap (0 for no limit) or "
              + HEAP_BYTES
              + cache.warning().map(notes -> "; " + notes).orElse(""));
    }
    return cache;
  }

  private Translation translate(Xml element) {
    Translation cache = new Translation();
    for (String name : element.attributeNames()) {
      if (ATTRIBUTES.stream().noneMatch(name::equalsIgnoreCase)) {
        Optional<String> meant =
            ATTRIBUTES.stream().filter(known -> Spelling.isNearMiss(name, known)).findFirst();
        cache.note(name, "it is ignored" + meant.map(m -> " (did you mean " + m + "?)").orElse(""));
      }
    }
    if (!flag(element, "eternal").orElse(false)) {
      seconds(element, "timeToLiveSeconds").ifPresent(ttl -> cache.set(EXPIRE_AFTER_WRITE, ttl));
      seconds(element, "timeToIdleSeconds").ifPresent(tti -> cache.set(EXPIRE_AFTER_ACCESS, tti));
    }
    cache.set(
        STORE_BY_VALUE,
        flag(element, "copyOnRead").orElse(false) || flag(element, "copyOnWrite").orElse(false));
    flag(element, "statistics").ifPresent(on -> cache.set(STATISTICS, on));
    switch (element.attribute("memoryStoreEvictionPolicy").orElse("").toUpperCase(Locale.ROOT)) {
      case "", "LRU" -> {}
      case "LFU" -> cache.set(EVICTION, Eviction.ADAPTIVE);
      default -> cache.note("its memoryStoreEvictionPolicy", "eviction is LRU");
    }
    if (!element.attribute("transactionalMode").orElse("off").equalsIgnoreCase("off")) {
      cache.note("transactionalMode", "a change takes effect at once, and is not rolled back");
    }
    cache.setTiers(tiers(element));
    element.children().forEach(child -> child(child, cache));
    return cache;
  }

  private static void child(Xml child, Translation cache) {
    switch (child.name()) {
      case "persistence", "sizeofpolicy" -> {}
      // A pinned cache evicts nothing, whatever its bounds.
      case "pinning" -> cache.setTiers(new Tiers(new Tiers.Unlimited(), null, null, false));
      case "terracotta" -> {
        if (flag(child, "clustered").orElse(true)) {
          cache.note(child.tag(), "each process has its own cache");
        }
      }
      case "cacheeventlistenerfactory" ->
          cache.note(child.tag(), "no listener is called, and no change is replicated");
      case "cacheloaderfactory", "bootstrapcacheloaderfactory", "cachewriter" ->
          cache.note(child.tag(), "it is not called");
      case "copystrategy" -> cache.note(child.tag(), "copies are made as by Java serialization");
      default -> cache.note(child.tag(), "it is ignored");
    }
  }

  /** Returns null if neither the cache nor the file says how much the heap holds. */
  private @Nullable Tiers tiers(Xml cache) {
    Capacity heap = heap(cache);
    long offHeapPool = bytes(root, 0, OFF_HEAP_BYTES);
    long offHeapBytes = bytes(cache, offHeapPool, OFF_HEAP_BYTES, "maxMemoryOffHeap");
    long offHeap = offHeapBytes > 0 ? offHeapBytes : offHeapPool;
    boolean usesOffHeap = offHeap > 0 && flag(cache, "overflowToOffHeap").orElse(true);

    long diskPool = bytes(root, 0, DISK_BYTES);
    long diskBytes = bytes(cache, diskPool, DISK_BYTES);
    long diskEntries = count(cache, "maxEntriesLocalDisk", "maxElementsOnDisk").orElse(0L);
    String strategy =
        cache.all("persistence").stream().map(p -> p.required("strategy")).findFirst().orElse("");
    boolean persistent =
        flag(cache, "diskPersistent").orElse(strategy.equalsIgnoreCase("localRestartable"));
    boolean usesDisk =
        persistent
            || diskBytes > 0
            || strategy.equalsIgnoreCase("localTempSwap")
            || flag(cache, "overflowToDisk").orElse(diskPool > 0);
    Capacity disk =
        diskBytes > 0 || diskPool > 0
            ? new Tiers.Bytes(diskBytes > 0 ? diskBytes : diskPool)
            : entries(diskEntries);
    return heap == null
        ? null
        : new Tiers(
            heap,
            usesOffHeap ? new Tiers.Bytes(offHeap) : null,
            usesDisk ? disk : null,
            persistent);
  }

  private @Nullable Capacity heap(Xml cache) {
    long bytes = bytes(cache, heapPoolBytes, HEAP_BYTES);
    Optional<Long> count = count(cache, "maxEntriesLocalHeap", "maxElementsInMemory");
    if (count.orElse(0L) > 0 && (bytes > 0 || heapPool != null)) {
      throw new IllegalArgumentException(
          "maxEntriesLocalHeap and " + HEAP_BYTES + " exclude each other; keep one");
    } else if (bytes > 0) {
      return new Tiers.Bytes(bytes);
    }
    return heapPool != null
        ? new Tiers.Pooled(heapPool)
        : count.map(Ehcache2Xml::entries).orElse(null);
  }

  private static Capacity entries(long count) {
    return count == 0 ? new Tiers.Unlimited() : new Tiers.Entries(count);
  }

  /** Returns a size, or zero if there is none. A percentage is of the pool. */
  private static long bytes(Xml element, long pool, String... names) {
    Function<String, Long> parser =
        text -> {
          if (text.endsWith("%") && pool == 0) {
            throw new IllegalArgumentException("a percentage needs a size on <ehcache>; add one");
          }
          return ByteSizes.parse(text, pool);
        };
    return value(element, parser, names).orElse(0L);
  }

  private static Optional<Long> count(Xml element, String... names) {
    return value(element, text -> Values.number(text, 0, Long.MAX_VALUE), names);
  }

  private static Optional<Duration> seconds(Xml element, String name) {
    return count(element, name).filter(count -> count > 0).map(n -> Values.duration(n + "s"));
  }

  private static Optional<Boolean> flag(Xml element, String name) {
    return value(element, Values::flag, name);
  }

  /** Of an attribute's old and new names, the one that comes last wins, as in Ehcache. */
  private static <T> Optional<T> value(Xml element, Function<String, T> parser, String... names) {
    Optional<T> value = Optional.empty();
    for (String written : element.attributeNames()) {
      if (Stream.of(names).anyMatch(written::equalsIgnoreCase)) {
        try {
          value = element.attribute(written).map(parser);
        } catch (IllegalArgumentException e) {
          throw new IllegalArgumentException(written + ": " + e.getMessage(), e);
        }
      }
    }
    return value;
  }
}
