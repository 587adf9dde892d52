package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.annotation.PostConstruct;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import java.util.UUID;
import java.util.function.Function;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class InheritanceTest {
  static String fresh() {
    return UUID.randomUUID().toString();
  }

  public interface Finder<K> {
    @CacheResult(cacheName = "declared")
    String declared(@CacheKey K key, int ignored);

    @CacheResult
    default String provided(int key) {
      return fresh();
    }
  }

  /** Not public, so that the compiler gives its public subclass bridge methods. */
  abstract static class Hidden {
    @CacheResult(cacheName = "republished")
    public String republished(int key) {
      return fresh();
    }
  }

  public abstract static class Base<K> extends Hidden {
    @CacheResult
    public String inherited(K key, int[] more) {
      return fresh();
    }

    @CacheResult
    public String overridden(K key) {
      return fresh();
    }
  }

  @ApplicationScoped
  public static class Heir extends Base<String> implements Finder<String>, Function<Long, String> {
    @Override
    public String overridden(String key) {
      return fresh();
    }

    @Override
    public String declared(String key, int ignored) {
      return fresh();
    }

    @Override
    @CacheResult
    public String apply(Long key) {
      return fresh();
    }

    @CacheResult
    String packagePrivate() {
      return fresh();
    }
  }

  @CacheResult
  @CacheDefaults(cacheName = "whole")
  public abstract static class WholeBase {
    public String fromBase(int key) {
      return fresh();
    }
  }

  @Dependent
  public static class Whole extends WholeBase {
    private int touches;

    @PostConstruct
    void init() {}

    public String own(String key) {
      return fresh();
    }

    @CacheRemove
    public String forget(String key) {
      return key;
    }

    public void touch(String key) {
      touches++;
    }

    @Override
    public String toString() {
      return "touched " + touches;
    }
  }

  @Dependent
  @CachePut(cacheName = "whole")
  public static class Writer {
    public void save(String key, @CacheValue String value) {}

    public String other() {
      return fresh();
    }
  }

  private App app;

  App start(Class<?>... beans) {
    return App.of(beans);
  }

  @BeforeAll
  void startApp() {
    app = start(Heir.class, Whole.class, Writer.class);
  }

  @AfterAll
  void stop() {
    app.close();
  }

  @Test
  void anInheritedMethodIsCachedUnderTheNameOfItsDeclaration() {
    String value = app.get(Heir.class).inherited("k", new int[] {1});
    assertThat(app.get(Heir.class).inherited("k", new int[] {1})).isEqualTo(value);
    assertThat(
            app.cache(Base.class.getName() + ".inherited(java.lang.Object,[I)")
                .get(App.key("k", new int[] {1})))
        .isEqualTo(value);
  }

  @Test
  void overridingAMethodWithABodyDropsItsAnnotation() {
    Base<String> bean = app.get(Heir.class);
    assertThat(bean.overridden("k")).isNotEqualTo(bean.overridden("k"));
  }

  @Test
  void annotationsOnInterfaceMethodsApply() {
    Finder<String> bean = app.get(Heir.class);
    assertThat(bean.declared("k", 1)).isEqualTo(app.get(Heir.class).declared("k", 2));
  }

  @Test
  void aDefaultMethodIsCachedUnlessAWarningSaysThatTheContainerCannot() {
    Finder<String> bean = app.get(Heir.class);
    boolean warned = app.warnings.stream().anyMatch(text -> text.contains("provided(int)"));
    assertThat(bean.provided(1).equals(bean.provided(1))).isNotEqualTo(warned);
  }

  @Test
  void callsThroughBridgeMethodsAreCached() {
    Heir bean = app.get(Heir.class);
    Function<Long, String> generic = bean;
    assertThat(generic.apply(1L)).isEqualTo(bean.apply(1L));
    assertThat(app.cache(Heir.class.getName() + ".apply(java.lang.Long)")).hasSize(1);
    assertThat(bean.republished(1)).isEqualTo(bean.republished(1));
  }

  @Test
  void aPackagePrivateMethodWithoutParametersIsCached() {
    assertThat(app.get(Heir.class).packagePrivate())
        .isEqualTo(app.get(Heir.class).packagePrivate());
  }

  @Test
  void aSuperclassAnnotationReachesEveryBusinessMethodAndAMethodsOwnWins() {
    Whole bean = app.get(Whole.class);
    assertThat(bean.fromBase(1)).isEqualTo(app.get(Whole.class).fromBase(1));
    String value = bean.own("k");
    assertThat(app.cache("whole").get(App.key("k"))).isEqualTo(value);
    assertThat(bean.forget("k")).isEqualTo("k");
    assertThat(bean.own("k")).isNotEqualTo(value);
  }

  @Test
  void aClassAnnotationPassesOverMethodsThatItCannotApplyTo() {
    Whole bean = app.get(Whole.class);
    assertThat(bean).hasToString("touched 0");
    bean.own("t");
    bean.touch("t");
    assertThat(bean).hasToString("touched 1");
    Writer writer = app.get(Writer.class);
    writer.save("w", "saved");
    assertThat(bean.own("w")).isEqualTo("saved");
    assertThat(writer.other()).isNotEqualTo(writer.other());
  }
}
