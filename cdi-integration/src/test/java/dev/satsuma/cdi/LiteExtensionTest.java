package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cdi.internal.container.LiteExtension;
import jakarta.enterprise.inject.build.compatible.spi.BeanInfo;
import jakarta.enterprise.inject.build.compatible.spi.ClassConfig;
import jakarta.enterprise.inject.build.compatible.spi.Discovery;
import jakarta.enterprise.inject.build.compatible.spi.Enhancement;
import jakarta.enterprise.inject.build.compatible.spi.Registration;
import jakarta.enterprise.inject.build.compatible.spi.ScannedClasses;
import jakarta.enterprise.inject.build.compatible.spi.Synthesis;
import jakarta.enterprise.inject.build.compatible.spi.SyntheticComponents;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.enterprise.inject.spi.Extension;
import java.util.List;
import javax.cache.CacheManager;
import javax.cache.Caching;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The inheritance rules again, with Weld running the build compatible extension alone. */
@Tag("weld")
class LiteExtensionTest extends InheritanceTest {
  /** Does not inherit the annotation that makes Weld prefer the portable extension. */
  public static class Unskipped extends LiteExtension {
    // Weld looks only at the methods that the class itself declares.
    @Override
    @Discovery
    public void addOwnBeans(ScannedClasses classes) {
      super.addOwnBeans(classes);
    }

    @Override
    @Enhancement(types = Object.class, withSubtypes = true)
    public void bindInterceptor(ClassConfig config) {
      super.bindInterceptor(config);
    }

    @Override
    @Registration(types = Object.class)
    public void noteBean(BeanInfo bean) {
      super.noteBean(bean);
    }

    @Override
    @Registration(types = CacheManager.class)
    public void noteManager(BeanInfo bean) {
      super.noteManager(bean);
    }

    @Override
    @Synthesis
    public void addRuntime(SyntheticComponents components) {
      super.addRuntime(components);
    }
  }

  static App lite(Class<?>... beans) {
    try {
      var translator =
          Class.forName("org.jboss.weld.lite.extension.translator.LiteExtensionTranslator")
              .asSubclass(Extension.class)
              .getConstructor(List.class, ClassLoader.class)
              .newInstance(List.of(Unskipped.class), Unskipped.class.getClassLoader());
      return new App(
          SeContainerInitializer.newInstance()
              .disableDiscovery()
              .addBeanClasses(beans)
              .addExtensions(translator));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  App start(Class<?>... beans) {
    return lite(beans);
  }

  @Test
  void aMisuseStopsTheStart() {
    assertThat(MisuseTest.failureOf(() -> lite(MisuseTest.Idle.class).close()))
        .contains("Idle: its class-level cache annotation applies to no method");
  }

  @Test
  void theApplicationsManagerReplacesOurs() {
    try (App other =
        lite(Store.class, LifecycleTest.OwnManager.class, LifecycleTest.Client.class)) {
      other.get(Store.class).put("k", "v");
      var cache = other.get(LifecycleTest.Client.class).store;
      assertThat(cache).hasSize(1);
      assertThat(cache.getCacheManager())
          .isNotSameAs(Caching.getCachingProvider().getCacheManager());
    }
  }
}
