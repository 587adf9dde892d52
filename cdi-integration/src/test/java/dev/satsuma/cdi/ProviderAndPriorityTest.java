package dev.satsuma.cdi;

import static java.lang.annotation.RetentionPolicy.RUNTIME;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.annotation.Priority;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Produces;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InterceptorBinding;
import jakarta.interceptor.InvocationContext;
import java.lang.annotation.Retention;
import java.lang.reflect.Proxy;
import java.util.UUID;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.annotation.CacheResult;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.Test;

class ProviderAndPriorityTest {
  @InterceptorBinding
  @Retention(RUNTIME)
  public @interface Stamped {}

  @Stamped
  @Interceptor
  @Priority(2000)
  public static class Stamp {
    @AroundInvoke
    Object stamp(InvocationContext context) throws Exception {
      return context.proceed() + " " + UUID.randomUUID();
    }
  }

  @Dependent
  public static class Letters {
    @Stamped
    @CacheResult
    public String letter() {
      return "letter";
    }
  }

  @Dependent
  public static class OwnProvider {
    @Produces
    CachingProvider provider() {
      return (CachingProvider)
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {CachingProvider.class},
              (proxy, method, arguments) -> method.getName().equals("hashCode") ? 1 : "own");
    }
  }

  @Test
  void thePriorityDecidesWhichInterceptorsAHitSkips() {
    try (App app = App.of(Letters.class, Stamp.class)) {
      assertThat(app.get(Letters.class).letter()).isNotEqualTo(app.get(Letters.class).letter());
    }
    try (App app = App.withSetting("priority", "1999", Letters.class, Stamp.class)) {
      assertThat(app.get(Letters.class).letter()).isEqualTo(app.get(Letters.class).letter());
    }
  }

  @Test
  void theNamedProviderIsInjectableAndGivesTheInjectedManager() {
    String name = Caching.getCachingProvider().getClass().getName();
    try (App app = App.withSetting("provider", name, Store.class)) {
      assertThat(app.get(CachingProvider.class).getCacheManager())
          .isSameAs(app.get(CacheManager.class).getCachingProvider().getCacheManager());
    }
  }

  @Test
  void aProviderThatIsNotThereStopsDeploymentAndThoseThatAreAreListed() {
    assertThat(MisuseTest.failureOf(() -> App.withSetting("provider", "a.B", Store.class).close()))
        .contains("satsuma.cdi.provider is \"a.B\"")
        .contains(Caching.getCachingProvider().getClass().getName());
  }

  @Test
  void theApplicationsProviderBeanReplacesOurs() {
    try (App app = App.of(OwnProvider.class)) {
      assertThat(app.get(CachingProvider.class)).hasToString("own");
    }
  }
}
