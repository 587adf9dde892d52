package dev.satsuma.cache;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.operation.ClaimAcquirer;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Colliding;
import dev.satsuma.testing.Task;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Claims on several keys, as bulk writes take them. */
class ClaimAllTest extends CacheFixture {
  private final Cache<Object, Integer> cache = checked(builder().build());
  private final ClaimAcquirer<Object, Integer> claims = Structure.engineOf(cache).claims();

  private void incrementAll(List<Object> keys) {
    List<ExclusiveClaim<Object, Integer>> all = claims.claimAll(keys);
    for (ExclusiveClaim<Object, Integer> claim : all) {
      claim.set(requireNonNullElse(claim.value(), 0) + 1, Lifetimes.BY_RULE);
      claim.commit();
    }
    all.forEach(ExclusiveClaim::close);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void batchesInOppositeOrdersBothComplete(boolean sameHash) {
    Object a = sameHash ? new Colliding(1) : "a";
    Object b = sameHash ? new Colliding(2) : "b";
    List<ExclusiveClaim<Object, Integer>> obstacles = claims.claimAll(List.of(a, b));
    Task<Void> first = Task.run(() -> incrementAll(List.of(a, b))).awaitBlocked();
    Task<Void> second = Task.run(() -> incrementAll(List.of(b, a))).awaitBlocked();
    obstacles.forEach(ExclusiveClaim::close);
    first.join();
    second.join();
    assertThat(cache.asMap()).isEqualTo(Map.of(a, 2, b, 2));
  }

  @Test
  void aBatchThatIsRefusedKeepsNoKey() {
    List<Object> keys = List.of(new Colliding(1), new Colliding(2));
    try (ExclusiveClaim<Object, Integer> last = claims.claim(keys.get(1))) {
      assertThatThrownBy(() -> incrementAll(keys)).isInstanceOf(IllegalStateException.class);
      assertThat(last.value()).isNull();
    }
    incrementAll(keys);
    assertThat(cache.asMap().values()).containsExactly(1, 1);
  }
}
