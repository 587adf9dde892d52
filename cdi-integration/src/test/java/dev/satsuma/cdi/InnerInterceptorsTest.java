package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.constraints.NotBlank;
import java.io.IOException;
import java.util.concurrent.Callable;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.eclipse.microprofile.faulttolerance.CircuitBreaker;
import org.eclipse.microprofile.faulttolerance.Fallback;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** SmallRye Fault Tolerance and Hibernate Validator, which run inside the cache's interceptor. */
class InnerInterceptorsTest {
  private static final Callable<String> DOWN = Store.throwing(new IOException("down"));

  private static App app;
  private static Names names;

  @ApplicationScoped
  @CacheDefaults(cacheName = "names")
  public static class Names {
    @CacheResult
    @Fallback(fallbackMethod = "unknown")
    public String find(@CacheKey int id, Callable<String> source) throws Exception {
      return source.call();
    }

    @CacheResult
    @CircuitBreaker(requestVolumeThreshold = 1, delay = 600_000)
    @Fallback(fallbackMethod = "unknown")
    public String findBehindBreaker(@CacheKey int id, Callable<String> source) throws Exception {
      return source.call();
    }

    @CacheResult
    @NotBlank
    @Fallback(fallbackMethod = "unknown")
    public String findValid(@CacheKey int id, Callable<String> source) throws Exception {
      return source.call();
    }

    public String unknown(int id, Callable<String> source) {
      return "unknown";
    }

    @CachePut
    @Fallback(fallbackMethod = "queue")
    public void save(@CacheKey int id, @CacheValue String name) {
      throw new IllegalStateException("down");
    }

    public void queue(int id, String name) {}

    @CachePut(afterInvocation = false)
    public void putFirst(@CacheKey int id, @CacheValue @NotBlank String name) {}
  }

  @BeforeAll
  static void start() {
    app =
        App.withExtensions(
            App.initializer(Names.class),
            "io.smallrye.config.inject.ConfigExtension",
            "io.smallrye.faulttolerance.FaultToleranceExtension",
            "org.hibernate.validator.cdi.ValidationExtension");
    names = app.get(Names.class);
  }

  @BeforeEach
  void reset() {
    app.clearCaches();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void aFallbackIsReturnedAndNotCached() throws Exception {
    assertThat(names.find(1, DOWN)).isEqualTo("unknown");
    assertThat(names.find(1, () -> "Ada")).isEqualTo("Ada");
    assertThat(names.find(1, DOWN)).isEqualTo("Ada");
  }

  @Test
  void anOpenCircuitDoesNotRefuseHits() throws Exception {
    names.findBehindBreaker(1, () -> "Ada");
    names.findBehindBreaker(2, DOWN);
    assertThat(names.findBehindBreaker(3, () -> "refused")).isEqualTo("unknown");
    assertThat(names.findBehindBreaker(1, DOWN)).isEqualTo("Ada");
  }

  @Test
  void aResultThatValidationRejectsIsNeverReturned() throws Exception {
    assertThat(names.findValid(1, () -> " ")).isEqualTo("unknown");
    assertThat(names.findValid(1, () -> " ")).isEqualTo("unknown");
  }

  @Test
  void aPutThatFellBackIsNotMade() throws Exception {
    names.save(1, "unsaved");
    assertThat(names.find(1, () -> "Ada")).isEqualTo("Ada");
  }

  @Test
  void anEarlyPutComesAfterValidation() {
    names.putFirst(1, "Ada");
    assertThatThrownBy(() -> names.putFirst(1, " "))
        .isInstanceOf(ConstraintViolationException.class);
    assertThat(app.cache("names").get(App.key(1))).isEqualTo("Ada");
  }
}
