package dev.satsuma.jcache.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Random;
import java.util.Set;
import javax.cache.CacheException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.statistics.Statistics;

class SerializationEquivalenceTest {
  private static final ValueCopier COPIER =
      new ValueCopier(SerializationEquivalenceTest.class.getClassLoader());

  @Property(tries = 2000, seed = "107", shrinking = ShrinkingMode.OFF)
  void aCopyOfARandomGraphIsWhatSerializationGives(@ForAll Random random) throws Exception {
    Object graph = RandomGraph.of(random.nextLong());
    String before = Graphs.describe(graph);
    Object expected;
    try {
      expected = Graphs.serialized(graph);
    } catch (IOException | RuntimeException e) {
      assertThatThrownBy(() -> COPIER.copy(graph))
          .isInstanceOf(CacheException.class)
          .hasCauseInstanceOf(e.getClass());
      return;
    }

    Object copy = COPIER.copy(graph);

    assertThat(Graphs.describe(copy)).isEqualTo(Graphs.describe(expected));
    assertThat(Graphs.describe(graph)).isEqualTo(before);
    Set<Object> originals = Graphs.mutableObjects(graph);
    assertThat(Graphs.mutableObjects(copy).stream().anyMatch(originals::contains)).isFalse();

    // Falling back always would pass the checks above, and prove nothing.
    Statistics.collect(isCopiedDirectly(graph));
    Statistics.coverage(
        coverage -> {
          coverage.check(true).percentage(percent -> percent > 60);
          coverage.check(false).percentage(percent -> percent > 5);
        });
  }

  private static boolean isCopiedDirectly(Object graph) {
    try {
      return COPIER.copyDirectly(graph) != null;
    } catch (Throwable e) {
      return false;
    }
  }
}
