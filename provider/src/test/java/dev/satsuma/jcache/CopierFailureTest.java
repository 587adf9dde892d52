package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.NOTHING;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An object that cannot be copied gives a {@code CacheException}, and changes nothing. */
class CopierFailureTest extends JCacheFixture {
  private final ArithmeticException failure = new ArithmeticException();

  /** Counts down with each copy, and the copy that finds it at zero fails. */
  private final AtomicInteger copiesLeft = new AtomicInteger(-1);

  private final Copier copier =
      new Copier() {
        @Override
        public <T> T copy(T object) {
          if (copiesLeft.getAndDecrement() == 0) {
            throw failure;
          }
          return object;
        }
      };

  /** Can be copied into a cache, and not out again. */
  private static final class OneWay implements Serializable {
    private static final long serialVersionUID = 1;
    private boolean isCopy;

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      if (isCopy) {
        throw new IOException("copied twice");
      }
      isCopy = true;
    }
  }

  @ParameterizedTest
  @EnumSource(names = "CLEAR", mode = EnumSource.Mode.EXCLUDE)
  void whicheverCopyFailsTheCacheAndItsSourceStayAsTheyWere(Mutator mutator) {
    for (Feature feature : List.of(NOTHING, WRITER)) {
      for (int copy = 0; failsAt(copy, mutator, feature); copy++) {
        assertThat(copy).as("copies of one call").isLessThan(10);
      }
    }
  }

  private boolean failsAt(int copy, Mutator mutator, Feature feature) {
    var cache = create(with(feature).setCopierFactory(() -> copier));
    Map<String, Object> before = mutator.actsOn(true) ? Map.of("k", "old") : Map.of();
    cache.putAll(before);
    backend.drain();
    copiesLeft.set(copy);
    Throwable thrown = catchThrowable(() -> mutator.apply(cache, "new"));
    if (copiesLeft.getAndSet(-1) >= 0) {
      assertThat(thrown).isNull();
      return false;
    }
    assertThat(thrown)
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("java.lang.String")
        .hasRootCause(failure);
    assertThat(contents(cache)).isEqualTo(before);
    assertThat(backend.calls).isEmpty();
    return true;
  }

  @Test
  void aReadFailsInTheSameWay() {
    var cache = create(with().setCopierFactory(() -> copier));
    cache.put("k", "v");
    for (Runnable read :
        List.<Runnable>of(
            () -> cache.get("k"), () -> cache.getAll(Set.of("k")), () -> cache.iterator().next())) {
      copiesLeft.set(0);
      assertThatThrownBy(read::run).isInstanceOf(CacheException.class).hasCause(failure);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"GET_AND_PUT", "GET_AND_REPLACE", "GET_AND_REMOVE"})
  void anOldValueThatTheBuiltInCopierCannotReturnIsKept(Mutator mutator) {
    var cache = cache();
    cache.put("k", new OneWay());
    assertThatThrownBy(() -> mutator.apply(cache, "new")).isInstanceOf(CacheException.class);
    assertThatThrownBy(() -> cache.get("k")).hasRootCauseMessage("copied twice");
    assertThat(cache.remove("k")).isTrue();
  }
}
