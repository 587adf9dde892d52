package dev.satsuma.jcache.internal.copy;

import static java.lang.ClassLoader.getPlatformClassLoader;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.Copier;
import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Copies the classes of an application that is compiled here, so that no test loader sees them. */
class CopierClassLoadingTest {
  private static final String THINGS =
      """
      package app;

      import java.io.Serializable;
      import java.lang.reflect.*;
      import java.util.*;

      public class Things implements java.util.function.Supplier<List<Object>> {
        enum Size { SMALL }
        interface Greeter {}
        record Line(Size size, Date date) implements Serializable {}
        static class Handler implements InvocationHandler, Serializable {
          public Object invoke(Object proxy, Method method, Object[] arguments) { return "hello"; }
        }
        static class Order implements Serializable {
          private final List<Line> lines = new ArrayList<>(List.of(new Line(Size.SMALL, new Date(0))));
          public String toString() { return lines.toString(); }
        }

        public List<Object> get() {
          Class<?>[] greeter = {Greeter.class};
          return List.of(new Order(), new Order[] {new Order()}, Size.SMALL, EnumSet.of(Size.SMALL),
              Order.class, int.class,
              Proxy.newProxyInstance(Things.class.getClassLoader(), greeter, new Handler()));
        }
      }
      """;

  @TempDir static Path folder;

  @BeforeAll
  static void compileTheApplication() throws IOException {
    Path things = Files.writeString(folder.resolve("Things.java"), THINGS);
    Path module =
        Files.writeString(folder.resolve("module-info.java"), "module app { exports app; }");
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                null,
                "-proc:none",
                "-d",
                classes().toString(),
                things.toString(),
                module.toString());
    assertThat(status).isZero();
  }

  private static Path classes() {
    return folder.resolve("classes");
  }

  private static URLClassLoader application() throws IOException {
    return new URLClassLoader(
        new URL[] {classes().toUri().toURL()}, CopierClassLoadingTest.class.getClassLoader());
  }

  private static List<?> things(ClassLoader loader) throws ReflectiveOperationException {
    return (List<?>)
        ((Supplier<?>) loader.loadClass("app.Things").getConstructor().newInstance()).get();
  }

  /** Checks each thing alone, which is mostly direct, and all at once, which the proxy prevents. */
  private static void assertCopies(Copier copier, List<?> things, List<?> expected) {
    for (List<?> copies :
        List.of(things.stream().map(copier::copy).toList(), copier.copy(things))) {
      for (int i = 0; i < expected.size(); i++) {
        assertThat(copies.get(i).getClass()).isSameAs(expected.get(i).getClass());
      }
      assertThat(copies.get(0)).isNotSameAs(things.get(0)).hasToString(things.get(0).toString());
      assertThat(copies.subList(2, 6)).isEqualTo(expected.subList(2, 6));
      assertThat(copies.get(6).toString()).isEqualTo("hello");
    }
  }

  @Test
  void classesThatOnlyTheManagersLoaderSeesComeBack() throws Exception {
    try (URLClassLoader loader = application()) {
      assertCopies(Copiers.byValue(loader), things(loader), things(loader));
    }
  }

  @Test
  void theManagersVersionOfAClassWins() throws Exception {
    try (URLClassLoader manager = application();
        URLClassLoader other = application()) {
      assertCopies(Copiers.byValue(manager), things(other), things(manager));
    }
  }

  @Test
  void aClassThatTheManagerLacksIsKept() throws Exception {
    try (URLClassLoader loader = application()) {
      assertCopies(Copiers.byValue(getPlatformClassLoader()), things(loader), things(loader));
    }
  }

  @Test
  void aModuleThatIsNotOpenIsCopiedBySerialization() throws Exception {
    ClassLoader loader = applicationModule().layer().findLoader("app");
    var copier = new ValueCopier(loader);
    Object order = things(loader).get(0);
    assertThatThrownBy(() -> copier.copyDirectly(order)).isInstanceOf(NeedsSerialization.class);
    assertCopies(copier, things(loader), things(loader));
  }

  @Test
  void aModuleThatIsOpenIsCopiedDirectly() throws Throwable {
    ModuleLayer.Controller controller = applicationModule();
    Module module = controller.layer().findModule("app").orElseThrow();
    controller.addOpens(module, "app", ValueCopier.class.getModule());
    Object order = things(module.getClassLoader()).get(0);
    assertThat(new ValueCopier(module.getClassLoader()).copyDirectly(order))
        .isNotSameAs(order)
        .hasToString(order.toString());
  }

  private static ModuleLayer.Controller applicationModule() {
    ModuleLayer boot = ModuleLayer.boot();
    return ModuleLayer.defineModulesWithOneLoader(
        boot.configuration().resolve(ModuleFinder.of(classes()), ModuleFinder.of(), Set.of("app")),
        List.of(boot),
        getPlatformClassLoader());
  }

  @Test
  void aRuntimeWithoutJdkUnsupportedCopiesBySerialization() throws Exception {
    String classPath =
        Stream.of(Copiers.class, CacheException.class, BareRuntime.class)
            .map(type -> locationOf(type).toString())
            .collect(joining(File.pathSeparator));
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--limit-modules",
                "java.base",
                "-cp",
                classPath,
                BareRuntime.class.getName())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8)).contains("copied: 3");
    assertThat(process.waitFor()).isZero();
  }

  static final class BareRuntime {
    private BareRuntime() {}

    public static void main(String[] arguments) {
      var original = new Specimens.Plain(3);
      Specimens.Plain copy = Copiers.byValue(BareRuntime.class.getClassLoader()).copy(original);
      original.small = 4;
      System.out.println("copied: " + copy.small);
    }
  }

  @Test
  void aCopierKeepsNoApplicationAlive() throws Exception {
    var copiers = new ArrayList<Copier>();
    try {
      assertCollected(useApplication(copiers));
    } finally {
      Reference.reachabilityFence(copiers);
    }
  }

  private static Reference<ClassLoader> useApplication(List<Copier> copiers) throws Exception {
    try (URLClassLoader loader = application()) {
      copiers.add(Copiers.byValue(loader));
      copiers.add(Copiers.byValue(CopierClassLoadingTest.class.getClassLoader()));
      // Often enough for the JVM to compile the method handles into classes of their own.
      for (int i = 0; i < 200; i++) {
        for (Copier copier : copiers) {
          things(loader).forEach(copier::copy);
        }
      }
      return new WeakReference<>(loader);
    }
  }

  @Test
  void theClassesThatWereCopiedDoNotKeepSatsumaAlive() throws Exception {
    assertCollected(useSatsumaInItsOwnLoader());
  }

  private static Reference<ClassLoader> useSatsumaInItsOwnLoader() throws Exception {
    URL[] path = {
      locationOf(Copiers.class).toUri().toURL(),
      locationOf(CacheException.class).toUri().toURL(),
      classes().toUri().toURL()
    };
    try (var loader = new URLClassLoader(path, getPlatformClassLoader())) {
      Object copier =
          loader
              .loadClass(Copiers.class.getName())
              .getMethod("byValue", ClassLoader.class)
              .invoke(null, loader);
      Method copy = loader.loadClass(Copier.class.getName()).getMethod("copy", Object.class);
      for (Object thing : things(loader)) {
        copy.invoke(copier, thing);
      }
      copy.invoke(copier, Arrays.asList(DayOfWeek.MONDAY, new int[1], new HashMap<>()));
      return new WeakReference<>(loader);
    }
  }

  private static Path locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new AssertionError(e);
    }
  }

  private static void assertCollected(Reference<?> reference) {
    for (int i = 0; i < 10 && !reference.refersTo(null); i++) {
      System.gc();
    }
    assertThat(reference.get()).isNull();
  }
}
