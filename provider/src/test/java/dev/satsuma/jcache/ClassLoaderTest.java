package dev.satsuma.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Await;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;

/** An application that is deployed and undeployed, on a thread that lives on. */
class ClassLoaderTest extends JCacheFixture {
  @Test
  void anApplicationThatBringsTheProviderCanBeUnloaded() throws Exception {
    Await.cleared(deployAndRun(true));
  }

  @Test
  void anApplicationUnderALastingProviderCanBeUnloaded() throws Exception {
    var lasting = cache(Feature.LISTENER);
    Await.cleared(deployAndRun(false));
    assertThat(lasting.isClosed()).isFalse();
  }

  private WeakReference<ClassLoader> deployAndRun(boolean withProvider) throws Exception {
    URL[] path =
        Stream.of(Application.class, SatsumaCache.class, Cache.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader =
        new URLClassLoader(
            path, withProvider ? ClassLoader.getPlatformClassLoader() : withoutApplication())) {
      @SuppressWarnings("unchecked")
      var application =
          (Consumer<Object>)
              loader.loadClass(Application.class.getName()).getConstructor().newInstance();
      assertThat(application.getClass().getClassLoader()).isSameAs(loader);
      // Values must come back right whether the context loader is theirs or a stranger.
      for (ClassLoader current : List.of(loader, ClassLoader.getPlatformClassLoader())) {
        Thread.currentThread().setContextClassLoader(current);
        application.accept(withProvider ? null : provider);
      }
      return new WeakReference<>(loader);
    } finally {
      Thread.currentThread().setContextClassLoader(context);
    }
  }

  private static ClassLoader withoutApplication() {
    return new ClassLoader(ClassLoaderTest.class.getClassLoader()) {
      @Override
      protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.startsWith(Application.class.getName())) {
          throw new ClassNotFoundException(name);
        }
        return super.loadClass(name, resolve);
      }
    };
  }
}
