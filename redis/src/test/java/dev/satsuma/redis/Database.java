package dev.satsuma.redis;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** The rows behind a read-through and write-through cache. */
final class Database implements CacheLoader<String, String>, CacheWriter<String, String> {
  final Map<String, String> rows = new ConcurrentHashMap<>();
  final AtomicInteger loads = new AtomicInteger();
  final List<Set<String>> bulkLoads = new CopyOnWriteArrayList<>();

  /** These run after the rows have been read or changed. */
  volatile Runnable onLoad = () -> {};

  volatile Runnable onWrite = () -> {};

  void readThrough(SatsumaConfiguration<String, String> configuration) {
    configuration.setReadThrough(true).setCacheLoaderFactory(() -> this);
  }

  void writeThrough(SatsumaConfiguration<String, String> configuration) {
    configuration.setWriteThrough(true).setCacheWriterFactory(() -> this);
  }

  void readAndWriteThrough(SatsumaConfiguration<String, String> configuration) {
    readThrough(configuration);
    writeThrough(configuration);
  }

  void goDown() {
    onLoad =
        () -> {
          throw new IllegalStateException("the database is down");
        };
  }

  @Override
  public String load(String key) {
    loads.incrementAndGet();
    String row = rows.get(key);
    onLoad.run();
    return row;
  }

  @Override
  public Map<String, String> loadAll(Iterable<? extends String> keys) {
    Set<String> asked = new HashSet<>();
    keys.forEach(asked::add);
    loads.addAndGet(asked.size());
    bulkLoads.add(asked);
    Map<String, String> found =
        asked.stream().filter(rows::containsKey).collect(Collectors.toMap(key -> key, rows::get));
    onLoad.run();
    return found;
  }

  @Override
  public void write(Cache.Entry<? extends String, ? extends String> entry) {
    rows.put(entry.getKey(), entry.getValue());
    onWrite.run();
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends String, ? extends String>> entries) {
    entries.forEach(this::write);
    entries.clear();
  }

  @Override
  public void delete(Object key) {
    rows.remove(key);
    onWrite.run();
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    keys.forEach(this::delete);
    keys.clear();
  }
}
