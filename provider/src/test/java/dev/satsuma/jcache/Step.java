package dev.satsuma.jcache;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoaderException;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;

/**
 * One operation, which can be run on a cache and on the model.
 *
 * @param number the value, a time, or the digits of a processor's script, as the kind needs
 * @param failure what the loader and writer throw
 */
record Step(Step.Kind kind, String key, Set<String> keys, int number, Model.Failure failure) {
  enum Kind {
    GET,
    GET_WITH_LOADER,
    GET_ASYNC,
    GET_ASYNC_FROM,
    GET_ALL,
    CONTAINS,
    ITERATE,
    LOAD_ALL,
    PUT,
    PUT_WITH_LIFETIME,
    GET_AND_PUT,
    PUT_ALL,
    PUT_IF_ABSENT,
    COMPUTE_IF_ABSENT,
    REPLACE,
    REPLACE_IF_EQUAL,
    GET_AND_REPLACE,
    REMOVE,
    REMOVE_IF_EQUAL,
    GET_AND_REMOVE,
    REMOVE_KEYS,
    REMOVE_ALL,
    INVALIDATE_IF,
    CLEAR,
    INVOKE,
    CHANGE_SOURCE,
    ADVANCE,
    CLEAN_UP
  }

  /** A mutable value, so that a cache by value has something to copy. */
  private Object value() {
    return new ArrayList<>(List.of(number % 2));
  }

  private Object expected() {
    return List.of(number / 2 % 2);
  }

  /** Returns three of: nothing (0), getValue (1), setValue (2) and remove (3). */
  private List<Integer> script() {
    return List.of(number % 4, number / 4 % 4, number / 16 % 4);
  }

  Object runOn(SatsumaCache<String, Object> cache, JCacheFixture fixture) {
    return switch (kind) {
      case GET -> cache.get(key);
      case GET_WITH_LOADER -> cache.get(key, () -> fixture.backend.load(key));
      case GET_ASYNC -> await(cache, fixture, () -> cache.getAsync(key));
      case GET_ASYNC_FROM ->
          await(
              cache,
              fixture,
              () ->
                  cache.getAsyncFrom(
                      key,
                      () ->
                          CompletableFuture.supplyAsync(
                              () -> fixture.backend.load(key), fixture.executor)));
      case GET_ALL -> cache.getAll(keys);
      case CONTAINS -> cache.containsKey(key);
      case ITERATE -> JCacheFixture.contents(cache);
      case LOAD_ALL -> {
        if (fixture.loadAll(cache, keys, number % 2 == 0).calls.get(0)
            instanceof RuntimeException e) {
          throw e;
        }
        yield null;
      }
      case PUT -> nothing(() -> cache.put(key, value()));
      case PUT_WITH_LIFETIME ->
          nothing(() -> cache.put(key, value(), Duration.ofSeconds(number % 5)));
      case GET_AND_PUT -> cache.getAndPut(key, value());
      case PUT_ALL ->
          nothing(
              () ->
                  cache.putAll(
                      keys.stream().collect(Collectors.toMap(each -> each, each -> value()))));
      case PUT_IF_ABSENT -> cache.putIfAbsent(key, value());
      case COMPUTE_IF_ABSENT -> cache.computeIfAbsent(key, same -> value());
      case REPLACE -> cache.replace(key, value());
      case REPLACE_IF_EQUAL -> cache.replace(key, expected(), value());
      case GET_AND_REPLACE -> cache.getAndReplace(key, value());
      case REMOVE -> cache.remove(key);
      case REMOVE_IF_EQUAL -> cache.remove(key, expected());
      case GET_AND_REMOVE -> cache.getAndRemove(key);
      case REMOVE_KEYS -> nothing(() -> cache.removeAll(keys));
      case REMOVE_ALL -> nothing(cache::removeAll);
      case INVALIDATE_IF ->
          nothing(() -> cache.invalidateIf((any, value) -> value.equals(expected())));
      case CLEAR -> nothing(cache::clear);
      case INVOKE -> cache.invoke(key, (entry, arguments) -> process(entry));
      case CHANGE_SOURCE -> nothing(() -> fixture.backend.data.put(key, value()));
      case ADVANCE -> nothing(() -> fixture.advance(1 + number % 3));
      case CLEAN_UP -> nothing(cache::cleanUp);
    };
  }

  /** It cleans up first, or another thread would deliver the expiry events during later steps. */
  private static Object await(
      SatsumaCache<?, ?> cache, JCacheFixture fixture, Supplier<CompletableFuture<Object>> call) {
    cache.cleanUp();
    return fixture.await(call.get());
  }

  private List<Object> process(MutableEntry<String, Object> entry) {
    List<Object> seen = new ArrayList<>();
    for (int call : script()) {
      switch (call) {
        case 1 -> seen.add(entry.getValue());
        case 2 -> entry.setValue(value());
        case 3 -> entry.remove();
        default -> {}
      }
      seen.add(entry.exists());
    }
    return seen;
  }

  Object runOn(Model model) {
    Object old = model.peek(key);
    boolean present = old != null;
    return switch (kind) {
      case GET, GET_ASYNC -> model.get(key);
      case GET_WITH_LOADER, GET_ASYNC_FROM -> model.get(key, /* loads= */ true);
      case GET_ALL -> model.getAll(keys);
      case CONTAINS -> present;
      case ITERATE -> model.getAll(model.keys());
      case LOAD_ALL -> {
        try {
          yield nothing(() -> model.loadAll(keys, number % 2 == 0));
        } catch (LinkageError e) {
          throw new CacheLoaderException(e);
        }
      }
      case PUT -> nothing(() -> model.write(key, value(), null));
      case PUT_WITH_LIFETIME -> nothing(() -> model.write(key, value(), number % 5L));
      case GET_AND_PUT -> lookAndWrite(model, true, value(), old);
      case PUT_ALL -> nothing(() -> model.writeAll(keys, value()));
      case PUT_IF_ABSENT -> lookAndWrite(model, !present, value(), !present);
      case COMPUTE_IF_ABSENT -> {
        model.look(key);
        model.touch(key);
        if (!present) {
          model.write(key, value(), null);
        }
        yield present ? old : value();
      }
      case REPLACE -> lookAndWrite(model, present, value(), present);
      case GET_AND_REPLACE -> lookAndWrite(model, present, value(), old);
      case REPLACE_IF_EQUAL, REMOVE_IF_EQUAL -> {
        boolean equal = expected().equals(old);
        if (!equal) {
          model.touch(key);
        }
        yield lookAndWrite(model, equal, kind == Kind.REMOVE_IF_EQUAL ? null : value(), equal);
      }
      case REMOVE -> {
        model.write(key, null, null);
        yield present;
      }
      case GET_AND_REMOVE -> lookAndWrite(model, true, null, old);
      case REMOVE_KEYS -> nothing(() -> model.writeAll(keys, null));
      case REMOVE_ALL -> nothing(() -> model.invalidateIf(any -> true));
      case INVALIDATE_IF -> nothing(() -> model.invalidateIf(expected()::equals));
      case CLEAR -> nothing(model::clear);
      case INVOKE -> {
        try {
          yield process(model);
        } catch (CacheException e) {
          throw new EntryProcessorException(e);
        }
      }
      case CHANGE_SOURCE -> nothing(() -> model.source.put(key, value()));
      case ADVANCE -> nothing(() -> model.advance(1 + number % 3));
      case CLEAN_UP -> null;
    };
  }

  /** If the writer fails, not even the hit or miss is counted. */
  private Object lookAndWrite(Model model, boolean applies, Object value, Object result) {
    boolean hit = model.peek(key) != null;
    if (applies) {
      model.write(key, value, null);
    }
    model.hits += hit ? 1 : 0;
    model.misses += hit ? 0 : 1;
    return result;
  }

  private List<Object> process(Model model) {
    List<Object> seen = new ArrayList<>();
    List<Integer> calls = script().stream().filter(call -> call != 0).toList();
    Object old = model.look(key);
    Object current = old;
    Object loaded = null;
    boolean first = true;
    for (int call : script()) {
      if (call == 1 && first && old == null && model.readsThrough()) {
        loaded = model.fetch(key);
        current = loaded;
      }
      first &= call == 0;
      current = call == 2 ? value() : call == 3 ? null : current;
      if (call == 1) {
        seen.add(current);
      }
      seen.add(current != null);
    }
    List<Integer> changes = calls.stream().filter(call -> call != 1).toList();
    if (changes.isEmpty() && loaded != null && !model.isStale(key)) {
      model.store(key, loaded, null);
    } else if (changes.isEmpty() && !calls.isEmpty()) {
      model.touch(key);
    } else if (!changes.isEmpty()) {
      // A removal that only takes back the processor's own creation concerns no one.
      boolean takenBack =
          current == null
              && old == null
              && loaded == null
              && changes.get(0) == 2
              && Collections.frequency(changes, 3) == 1;
      if (takenBack) {
        model.dropStale(key);
      } else {
        model.write(key, current, null);
      }
    }
    return seen;
  }

  private static Object nothing(Runnable action) {
    action.run();
    return null;
  }
}
