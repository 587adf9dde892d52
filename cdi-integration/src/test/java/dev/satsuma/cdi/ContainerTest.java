package dev.satsuma.cdi;

import static dev.satsuma.cdi.InheritanceTest.fresh;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.internal.DefaultCacheKey;
import dev.satsuma.cdi.internal.container.CacheInterceptor;
import dev.satsuma.cdi.internal.container.CacheProducer;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.SessionScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InterceptorBinding;
import jakarta.interceptor.InvocationContext;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.io.Serializable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.concurrent.TimeUnit;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheResult;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ContainerTest {
  @InterceptorBinding
  @Retention(RetentionPolicy.RUNTIME)
  public @interface Guarded {}

  @Guarded
  @Interceptor
  @Priority(Interceptor.Priority.LIBRARY_AFTER)
  public static class Guard {
    @AroundInvoke
    public Object check(InvocationContext context) throws Exception {
      if (!context.getParameters()[1].equals("admin")) {
        throw new SecurityException();
      }
      return context.proceed();
    }
  }

  @ApplicationScoped
  public static class Vault {
    @Guarded
    @CacheResult(cacheName = "secrets", cachedExceptions = IllegalStateException.class)
    public String secret(@CacheKey int id, String user) {
      return fresh();
    }
  }

  @Dependent
  public static class Movable implements Serializable {
    private static final long serialVersionUID = 1L;

    @CacheResult(cacheName = "movable")
    public String value() {
      return fresh();
    }
  }

  /** Deploys only if the interceptor is passivation capable. */
  @SessionScoped
  public static class Session implements Serializable {
    private static final long serialVersionUID = 1L;

    @CacheResult
    public String value() {
      return fresh();
    }
  }

  @Dependent
  public static class Unannotated {
    public String value() {
      return fresh();
    }
  }

  public static class Annotator implements Extension {
    void annotate(@Observes ProcessAnnotatedType<Unannotated> event) throws Exception {
      CacheResult annotation = Session.class.getMethod("value").getAnnotation(CacheResult.class);
      event.configureAnnotatedType().methods().forEach(method -> method.add(annotation));
    }
  }

  private static App app;

  @BeforeAll
  static void start() {
    // Our own classes are listed as discovery would find them in a shaded jar.
    app =
        new App(
            App.initializer(
                    CacheInterceptor.class,
                    CacheProducer.class,
                    Guard.class,
                    Vault.class,
                    Movable.class,
                    Session.class,
                    Unannotated.class)
                .addExtensions(new Annotator()));
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void aHitDoesNotSkipTheSecurityInterceptor() {
    Vault vault = app.get(Vault.class);
    assertThat(vault.secret(1, "admin")).isEqualTo(vault.secret(1, "admin"));
    assertThatThrownBy(() -> vault.secret(1, "guest")).isInstanceOf(SecurityException.class);
  }

  @Test
  void aBeanStaysCachedAfterPassivation() throws Exception {
    Movable bean = app.get(Movable.class);
    String value = bean.value();
    assertThat(((Movable) copy(bean)).value()).isEqualTo(value);
  }

  @Test
  void anAnnotationThatAnotherExtensionAddsCounts() {
    assertThat(app.get(Unannotated.class).value()).isEqualTo(app.get(Unannotated.class).value());
  }

  @Test
  void theDefaultKeysSerialFormIsItsParametersAlone() throws Exception {
    ObjectStreamClass form = ObjectStreamClass.lookup(DefaultCacheKey.class);
    assertThat(form.getName()).isEqualTo("dev.satsuma.cdi.internal.DefaultCacheKey");
    assertThat(form.getSerialVersionUID()).isEqualTo(1);
    assertThat(form.getFields())
        .extracting(ObjectStreamField::getName)
        .containsExactly("parameters");
    Object key = App.key(TimeUnit.DAYS, new long[] {1}, null);
    assertThat(copy(key)).isEqualTo(key).hasSameHashCodeAs(key);
  }

  private static Object copy(Object value) throws Exception {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    }
    return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }

  @Test
  void ourBeansExistOnceEvenIfDiscoveryFindsThem() {
    assertThat(app.container.select(CacheProducer.class).isResolvable()).isTrue();
  }
}
