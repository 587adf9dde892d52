package dev.satsuma.cache;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.Hold;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.segment.Holds;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Colliding;
import dev.satsuma.testing.Task;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds on several keys, as bulk writes take them. */
class HoldAllTest extends CacheFixture {
  private final Cache<Object, Integer> cache = checked(builder().build());
  private final Holds<Object, Integer> holds = Structure.engineOf(cache).holds();

  private void incrementAll(List<Object> keys) {
    List<Hold<Object, Integer>> all = holds.holdAll(keys);
    for (Hold<Object, Integer> hold : all) {
      hold.set(requireNonNullElse(hold.value(), 0) + 1, Lifetimes.BY_RULE);
      hold.commit();
    }
    all.forEach(Hold::close);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void batchesInOppositeOrdersBothComplete(boolean sameHash) {
    Object a = sameHash ? new Colliding(1) : "a";
    Object b = sameHash ? new Colliding(2) : "b";
    List<Hold<Object, Integer>> obstacles = holds.holdAll(List.of(a, b));
    Task<Void> first = Task.run(() -> incrementAll(List.of(a, b))).awaitBlocked();
    Task<Void> second = Task.run(() -> incrementAll(List.of(b, a))).awaitBlocked();
    obstacles.forEach(Hold::close);
    first.join();
    second.join();
    assertThat(cache.asMap()).isEqualTo(Map.of(a, 2, b, 2));
  }

  @Test
  void aBatchThatIsRefusedKeepsNoKey() {
    List<Object> keys = List.of(new Colliding(1), new Colliding(2));
    try (Hold<Object, Integer> last = holds.hold(keys.get(1))) {
      assertThatThrownBy(() -> incrementAll(keys)).isInstanceOf(IllegalStateException.class);
      assertThat(last.value()).isNull();
    }
    incrementAll(keys);
    assertThat(cache.asMap().values()).containsExactly(1, 1);
  }
}
