package dev.satsuma.cache.internal.claim;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** The tests of the {@code invalidateIf} calls that a load has overlapped. It is immutable. */
public final class InvalidationFilter {
  private static final Logger LOG = System.getLogger(InvalidationFilter.class.getName());

  /** A load that hangs must not gather tests for ever, so beyond this many everything matches. */
  private static final int MOST_TESTS = 1024;

  private static final InvalidationFilter EVERYTHING =
      new InvalidationFilter((key, value) -> true, null, MOST_TESTS);

  private final BiPredicate<Object, Object> test;
  private final @Nullable InvalidationFilter earlier;
  private final int size;

  private InvalidationFilter(
      BiPredicate<Object, Object> test, @Nullable InvalidationFilter earlier, int size) {
    this.test = test;
    this.earlier = earlier;
    this.size = size;
  }

  static InvalidationFilter add(
      @Nullable InvalidationFilter earlier, BiPredicate<Object, Object> test) {
    int size = earlier == null ? 1 : earlier.size + 1;
    return size > MOST_TESTS ? EVERYTHING : new InvalidationFilter(test, earlier, size);
  }

  /** Returns whether a loaded entry must not be stored. It runs user code. */
  public boolean matches(Object key, Object value) {
    try {
      for (InvalidationFilter filter = this; filter != null; filter = filter.earlier) {
        if (filter.test.test(key, value)) {
          return true;
        }
      }
      return false;
    } catch (Throwable e) {
      // The failure is not the loading caller's, and the caller of invalidateIf has gone.
      LOG.log(Level.WARNING, "An invalidateIf test threw; the loaded value is not stored", e);
      return true;
    }
  }
}
