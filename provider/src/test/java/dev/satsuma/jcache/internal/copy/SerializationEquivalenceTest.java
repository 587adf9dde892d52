package dev.satsuma.jcache.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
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

  @Property(tries = 400, seed = "128", shrinking = ShrinkingMode.OFF)
  void aDeepGraphWithHashedCollectionsIsCopiedDirectlyAsSerializationWould(@ForAll Random random)
      throws Exception {
    Object graph = DeepGraph.of(random.nextLong());
    onALargeStack(
        () -> {
          String expected = Graphs.describe(Graphs.serialized(graph));
          assertThat(isCopiedDirectly(graph)).isTrue();
          assertThat(Graphs.describe(COPIER.copy(graph))).isEqualTo(expected);
          return null;
        });
  }

  @Property(tries = 400, seed = "129", shrinking = ShrinkingMode.OFF)
  void aRandomGraphIsCopiedAlikeAtAnyDepth(@ForAll Random random) throws Exception {
    Object graph = RandomGraph.of(random.nextLong());
    Object chain = Specimens.Link.chain(124 + random.nextInt(8), graph);
    if (isCopiedDirectly(graph)) {
      assertThat(Graphs.describe(Specimens.Link.endOf(COPIER.copy(chain))))
          .isEqualTo(Graphs.describe(COPIER.copy(graph)));
    }
  }

  /** The oracle recurses. */
  private static void onALargeStack(Callable<?> check) throws Exception {
    var task = new FutureTask<>(check);
    new Thread(null, task, "deep", 64 << 20).start();
    task.get();
  }

  private static boolean isCopiedDirectly(Object graph) {
    try {
      return COPIER.copyDirectly(graph) != null;
    } catch (Throwable e) {
      return false;
    }
  }
}
