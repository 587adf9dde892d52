package dev.satsuma.cache.internal.claim;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** The watches of a cache's bulk loads in progress. Usually there is none. */
public final class WriteWatchList {
  private final AtomicReference<WriteWatch[]> open = new AtomicReference<>(new WriteWatch[0]);

  /** Returns a watch that hears of every write from now on. */
  public WriteWatch open() {
    WriteWatch watch = new WriteWatch();
    open.updateAndGet(
        all -> Stream.concat(Stream.of(all), Stream.of(watch)).toArray(WriteWatch[]::new));
    return watch;
  }

  public void close(WriteWatch watch) {
    open.updateAndGet(
        all -> Stream.of(all).filter(other -> other != watch).toArray(WriteWatch[]::new));
  }

  public void written(int hash) {
    for (WriteWatch watch : all()) {
      watch.written(hash);
    }
  }

  public void allWritten() {
    for (WriteWatch watch : all()) {
      watch.allWritten();
    }
  }

  public void filter(BiPredicate<Object, Object> test) {
    for (WriteWatch watch : all()) {
      watch.filter(test);
    }
  }

  private WriteWatch[] all() {
    return requireNonNull(open.get());
  }

  public boolean isEmpty() {
    return all().length == 0;
  }
}
