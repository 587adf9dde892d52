package dev.satsuma.cdi;

import static dev.satsuma.cdi.InheritanceTest.fresh;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.internal.container.CachingRuntime;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import jakarta.interceptor.InvocationContext;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheInvocationContext;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.annotation.GeneratedCacheKey;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ComponentsTest {
  static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "a");

  record TextKey(String text) implements GeneratedCacheKey {}

  @Singleton
  public static class Events {
    final List<Object> seen = new CopyOnWriteArrayList<>();
  }

  static class PlainKeys implements CacheKeyGenerator {
    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends Annotation> call) {
      Object first = call.getKeyParameters()[0].getValue();
      return first == null ? null : new TextKey(first.toString());
    }
  }

  @Dependent
  public static class BeanKeys implements CacheKeyGenerator {
    @Inject Events events;

    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends Annotation> call) {
      events.seen.add(call);
      return new TextKey("bean");
    }

    @PreDestroy
    void destroyed() {
      events.seen.add("destroyed");
    }
  }

  /** Gives each tenant its own caches. */
  public static class PlainFactory implements CacheResolverFactory {
    @Override
    public CacheResolver getCacheResolver(CacheMethodDetails<? extends Annotation> details) {
      return resolver(details.getCacheName());
    }

    @Override
    public CacheResolver getExceptionCacheResolver(CacheMethodDetails<CacheResult> details) {
      return resolver(details.getCacheAnnotation().exceptionCacheName());
    }

    CacheResolver resolver(String name) {
      CacheManager manager = Caching.getCachingProvider().getCacheManager();
      for (String tenant : List.of("a", "b")) {
        manager.createCache(tenant + "." + name, new MutableConfiguration<>());
      }
      return new CacheResolver() {
        @Override
        public <K, V> Cache<K, V> resolveCache(CacheInvocationContext<? extends Annotation> call) {
          return manager.getCache(TENANT.get() + "." + name);
        }
      };
    }
  }

  @ApplicationScoped
  public static class BeanFactory extends PlainFactory {
    @Inject Events events;

    @Override
    CacheResolver resolver(String name) {
      events.seen.add(name);
      return super.resolver(name);
    }
  }

  @ApplicationScoped
  @CacheDefaults(cacheKeyGenerator = PlainKeys.class, cacheResolverFactory = BeanFactory.class)
  public static class Service {
    @CacheResult(cacheName = "c", exceptionCacheName = "e")
    public String find(String key) throws IOException {
      if (key.isEmpty()) {
        throw new IOException();
      }
      return fresh();
    }

    @CachePut(cacheName = "p", cacheKeyGenerator = BeanKeys.class, cacheResolverFactory = Own.class)
    public void save(boolean ignored, @CacheKey int key, @CacheValue String value) {}

    @CacheResult(cacheName = "proxied", cacheResolverFactory = OneProxy.class)
    public String findBehindProxy(@CacheKey String key, Callable<String> body) throws Exception {
      return body.call();
    }

    @CachePut(cacheName = "late")
    public void assignId(StringBuilder id, @CacheValue String value) {
      id.append("assigned");
    }
  }

  public static class Own extends PlainFactory {}

  /** Gives all tenants one cache object, as the client proxy of a scoped bean would be. */
  public static class OneProxy extends PlainFactory {
    @Override
    CacheResolver resolver(String name) {
      CacheResolver tenants = super.resolver(name);
      Object shared =
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {Cache.class},
              (proxy, method, arguments) ->
                  method.getName().equals("equals")
                      ? Proxy.isProxyClass(arguments[0].getClass())
                      : method.invoke(tenants.resolveCache(null), arguments));
      return new CacheResolver() {
        @Override
        @SuppressWarnings("unchecked")
        public <K, V> Cache<K, V> resolveCache(CacheInvocationContext<? extends Annotation> call) {
          return (Cache<K, V>) shared;
        }
      };
    }
  }

  private final App app = App.of(Service.class, Events.class, BeanKeys.class, BeanFactory.class);
  // Opened before the factories ask for it, so that it closes with the application.
  private final CacheManager manager =
      app.get(CachingRuntime.class).layout().of(Store.class).manager();
  private final Service service = app.get(Service.class);
  private final List<Object> seen = app.get(Events.class).seen;

  @AfterEach
  void stop() {
    TENANT.remove();
    if (!seen.contains("destroyed")) {
      app.close();
    }
  }

  @Test
  void aResolverIsObtainedOnceAndAskedAtEachCall() throws Exception {
    String first = service.find("k");
    assertThat(service.find("k")).isEqualTo(first);
    assertThat(app.cache("a.c").get(new TextKey("k"))).isEqualTo(first);
    TENANT.set("b");
    assertThat(service.find("k")).isNotEqualTo(first);
    assertThatThrownBy(() -> service.find("")).isInstanceOf(IOException.class);
    assertThat(app.cache("b.e")).hasSize(1);
    assertThat(seen).containsExactly("c", "e");

    assertThatThrownBy(() -> service.find(null))
        .hasMessageContainingAll("Service.find(", "generateCacheKey returned null");
    service.assignId(new StringBuilder(), "v");
    assertThat(app.cache("b.late").get(new TextKey("assigned"))).isEqualTo("v");
  }

  @Test
  void tenantsBehindOneCacheProxyNeverShareARun() throws Exception {
    var pause = new Call.Pause();
    var first = pause.park(() -> service.findBehindProxy("k", () -> pause.pass("for a")));
    var second =
        Call.waiting(
            () -> {
              TENANT.set("b");
              return service.findBehindProxy("k", () -> "for b");
            });
    pause.open();
    assertThat(first.result()).isEqualTo("for a");
    assertThat(second.result()).isEqualTo("for b");
  }

  @Test
  void aGeneratorBeanSeesTheWholeCallAndIsDestroyedAtShutdown() {
    service.save(true, 7, "v");
    assertThat(app.cache("a.p").get(new TextKey("bean"))).isEqualTo("v");
    var call = (CacheKeyInvocationContext<?>) seen.get(0);
    assertThat(call.getMethod().getName()).isEqualTo("save");
    assertThat(call.getCacheName()).isEqualTo("p");
    assertThat(call.getTarget()).isInstanceOf(Service.class);
    assertThat(call.getAnnotations()).containsExactly(call.getCacheAnnotation());
    assertThat(call.getAllParameters())
        .isNotSameAs(call.getAllParameters())
        .extracting(CacheInvocationParameter::getValue)
        .containsExactly(true, 7, "v");
    assertThat(call.getKeyParameters()).hasSize(1);
    CacheInvocationParameter key = call.getKeyParameters()[0];
    assertThat(key.getParameterPosition()).isEqualTo(1);
    assertThat(key.getRawType()).isEqualTo(int.class);
    assertThat(key.getAnnotations()).singleElement().isInstanceOf(CacheKey.class);
    assertThat(call.getValueParameter().getValue()).isEqualTo("v");
    assertThat(call.unwrap(InvocationContext.class).getMethod()).isEqualTo(call.getMethod());
    assertThatIllegalArgumentException().isThrownBy(() -> call.unwrap(String.class));

    app.close();
    assertThat(seen).containsOnlyOnce("destroyed");
    assertThat(manager.isClosed()).isTrue();
  }
}
