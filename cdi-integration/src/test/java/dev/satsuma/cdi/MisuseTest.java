package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import jakarta.annotation.PostConstruct;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Vetoed;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.inject.Inject;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.CompletableFuture;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.annotation.GeneratedCacheKey;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MisuseTest {
  public static class OwnFuture extends CompletableFuture<String> {}

  public interface NoFactory extends CacheResolverFactory {}

  public static class Undiscovered implements CacheKeyGenerator {
    @Inject BeanManager beans;

    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends java.lang.annotation.Annotation> context) {
      throw new AssertionError();
    }
  }

  @Dependent
  public static class Bad {
    @CacheResult
    @CacheRemove
    public String two() {
      return "";
    }

    @CacheResult
    @CacheRemove
    @CacheRemoveAll
    public String three() {
      return "";
    }

    @CachePut
    public void noValue(int key) {}

    @CachePut
    public void twoValues(@CacheValue int one, @CacheValue int other) {}

    @CacheRemove
    public void valueInRemove(@CacheValue int value) {}

    public void strayValue(@CacheValue int value) {}

    @CacheResult
    public void nothing() {}

    @SuppressWarnings("UnusedMethod")
    @CacheRemoveAll
    private void hidden() {}

    @CacheRemoveAll
    public static void shared() {}

    @CacheRemoveAll
    public final void fixed() {}

    @CacheRemoveAll
    @PostConstruct
    void init() {}

    @Override
    @CacheResult
    public String toString() {
      return "";
    }

    @CacheResult
    public OwnFuture future() {
      return new OwnFuture();
    }

    @CacheResult(cacheName = "c", exceptionCacheName = "c")
    public String oneCache() {
      return "";
    }

    @CacheRemove(cacheResolverFactory = NoFactory.class)
    public void noFactory() {}

    @CacheRemove(cacheKeyGenerator = Undiscovered.class)
    public void uninjected() {}
  }

  @Dependent
  public static final class Final {
    @CacheRemoveAll
    public void clear() {}
  }

  @Dependent
  @CacheResult
  @CacheRemove
  public static class Both {}

  @Dependent
  @CachePut
  public static class Idle {
    public void save(String value) {}
  }

  @Vetoed
  public static class NotABean {
    @CachePut
    public void noValue() {}
  }

  @Dependent
  public static class Doubtful {
    @CacheResult(cacheName = "c")
    public String name(int id) {
      return "";
    }

    @CacheResult(cacheName = "c")
    public String title(Integer id) {
      return "";
    }

    @CacheResult(cacheName = "c")
    public String byCode(String code) {
      return "";
    }

    @CacheResult(cachedExceptions = IOException.class)
    public String listed() {
      return "";
    }

    @CacheRemove
    public void forget(int id) {}

    public void keyOnly(@CacheKey int id) {}
  }

  private static String report;

  static String failureOf(Runnable deployment) {
    // OpenWebBeans never frees the class loader of a failed deployment for another one.
    Thread thread = Thread.currentThread();
    ClassLoader previous = thread.getContextClassLoader();
    thread.setContextClassLoader(new ClassLoader(previous) {});
    Throwable failure = catchThrowable(deployment::run);
    thread.setContextClassLoader(previous);
    assertThat(failure).as("the deployment's failure").isNotNull();
    var text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  @BeforeAll
  static void deploy() {
    report = failureOf(() -> App.of(Bad.class, Final.class, Both.class, Idle.class).close());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Bad.two() | @CacheRemove and @CacheResult; keep one",
        "Bad.three() | keep one",
        "Bad.noValue(int) | mark one parameter with @CacheValue",
        "Bad.twoValues(int,int) | 2 @CacheValue parameters; keep one",
        "Bad.valueInRemove(int) | drop @CacheValue",
        "Bad.strayValue(int) | add @CachePut",
        "Bad.nothing() | return a value",
        "Bad.hidden() | widen its access",
        "Bad.shared() | make it an instance method",
        "Bad.fixed() | remove final",
        "Bad.init() | @PostConstruct method; move",
        "Bad.toString() | give it another name",
        "Bad.future() | return CompletionStage or CompletableFuture",
        "Bad.oneCache() | give exceptionCacheName another name",
        "Bad.noFactory() | NoFactory is not a bean and cannot be constructed",
        "Bad.uninjected() | give it a scope annotation",
        "Final.clear() | remove final from the class",
        "Both | keep one",
        "Idle | applies to no method"
      })
  void deploymentStopsAndNamesTheMethodAndTheMend(String culprit, String mend) {
    assertThat(report.lines().filter(line -> line.contains("MisuseTest$" + culprit + ": ")))
        .isNotEmpty()
        .allMatch(line -> line.contains(mend));
  }

  @Test
  void doubtfulUsesDeployWithAWarningEach() {
    try (App app = App.of(Doubtful.class, NotABean.class)) {
      assertThat(app.warnings)
          .satisfiesExactlyInAnyOrder(
              w -> assertThat(w).contains("name(int)", "title(java.lang.Integer)", "equal keys"),
              w -> assertThat(w).contains("listed()", "set exceptionCacheName"),
              w -> assertThat(w).contains("forget(int)", "set cacheName"),
              w -> assertThat(w).contains("keyOnly(int)", "not cached"));
    }
  }
}
