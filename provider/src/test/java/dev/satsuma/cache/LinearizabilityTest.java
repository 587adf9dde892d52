package dev.satsuma.cache;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.satsuma.cache.internal.StackGuard;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Has Lincheck interleave operations on the map view, and judge them by a plain map. */
public class LinearizabilityTest {
  @ParameterizedTest
  @ValueSource(classes = {Plain.class, Featured.class})
  void theMapViewIsLinearizable(Class<?> subject) {
    ModelCheckingOptions options =
        options()
            .threads(2)
            .actorsPerThread(2)
            .actorsBefore(1)
            .actorsAfter(1)
            .iterations(Integer.getInteger("satsuma.lincheck.scenarios", 3))
            .invocationsPerIteration(Integer.getInteger("satsuma.lincheck.interleavings", 40))
            .sequentialSpecification(Specification.class);
    // So few random scenarios seldom meet a given race, so every change also meets a put.
    for (String name : List.of("putIfAbsent", "computeIfAbsent", "merge")) {
      options.addCustomScenario(raceWithAPut(name, List.of()));
    }
    for (String name :
        List.of(
            "put",
            "replace",
            "replaceIfEqual",
            "remove",
            "removeIfEqual",
            "computeIfPresent",
            "merge")) {
      options.addCustomScenario(raceWithAPut(name, List.of(call("put", 1))));
    }
    options.check(subject);
  }

  /** Lincheck would take the stack guard's recursion for a livelock. It has no shared state. */
  static ModelCheckingOptions options() {
    return new ModelCheckingOptions()
        .addGuarantee(forClasses(StackGuard.class.getName()).allMethods().ignore());
  }

  private static ExecutionScenario raceWithAPut(String name, List<Actor> before) {
    return new ExecutionScenario(
        before,
        List.of(List.of(call(name, 1)), List.of(call("put", 5))),
        List.of(call("get", 0)),
        null);
  }

  /** Returns a call for key 1, with the value if the operation takes one. */
  private static Actor call(String name, int value) {
    Method method =
        Stream.of(Operations.class.getMethods())
            .filter(m -> m.getName().equals(name))
            .findAny()
            .orElseThrow();
    return new Actor(method, List.of(1, value).subList(0, method.getParameterCount()));
  }

  /** The operations, on any map. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:2")
  public abstract static class Operations {
    private final Map<Integer, Integer> map;

    Operations(Map<Integer, Integer> map) {
      this.map = map;
    }

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return map.get(key);
    }

    @Operation
    public Integer put(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.put(key, value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.putIfAbsent(key, value);
    }

    @Operation
    public Integer replace(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.replace(key, value);
    }

    @Operation
    public boolean replaceIfEqual(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.replace(key, value, value + 1);
    }

    @Operation
    public Integer remove(@Param(name = "key") int key) {
      return map.remove(key);
    }

    @Operation
    public boolean removeIfEqual(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.remove(key, value);
    }

    @Operation
    public Integer computeIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.computeIfAbsent(key, k -> value);
    }

    @Operation
    public Integer computeIfPresent(@Param(name = "key") int key) {
      return map.computeIfPresent(key, (k, old) -> old == 1 ? null : old - 1);
    }

    @Operation
    public Integer merge(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.merge(key, value, Integer::sum);
    }
  }

  public static final class Specification extends Operations {
    public Specification() {
      super(new HashMap<>());
    }
  }

  /** Writes that take only the segment's lock or none, in a table that has to grow. */
  public static final class Plain extends Operations {
    public Plain() {
      super(CacheBuilder.newBuilder().concurrencyLevel(1).<Integer, Integer>build().asMap());
    }
  }

  /** Writes that all claim their key, with an order, timers and notices to keep. */
  public static final class Featured extends Operations {
    public Featured() {
      super(
          CacheBuilder.newBuilder()
              .maximumSize(10)
              .ticker(() -> 0)
              .expireAfter((key, value) -> Duration.ofDays(1))
              .blockingRemovalListener(notice -> {})
              .<Integer, Integer>build()
              .asMap());
    }
  }
}
