package dev.satsuma.examples.tomcat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.apache.catalina.core.StandardContext;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedeploymentIT {
  @TempDir Path folder;

  @ParameterizedTest(name = "provider in the server: {0}")
  @ValueSource(booleans = {false, true})
  void undeployingLeavesNoMBeanThreadOrClassLoader(boolean providerInServer) throws Exception {
    Path war = Files.copy(Path.of(System.getProperty("war")), folder.resolve("greetings.war"));
    URL[] shared = providerInServer ? moveProviderOutOf(war) : new URL[0];
    try (var server = new URLClassLoader(shared, getClass().getClassLoader())) {
      var tomcat = new Tomcat();
      tomcat.setBaseDir(folder.toString());
      Files.createDirectory(folder.resolve("webapps"));
      tomcat.setPort(0);
      tomcat.getConnector().setProperty("address", "127.0.0.1");
      tomcat.setAddDefaultWebXmlToWebapp(false);
      tomcat.getHost().setParentClassLoader(server);
      tomcat.start();
      try {
        for (int round = 0; round < 2; round++) {
          WeakReference<ClassLoader> loader = deployCallAndUndeploy(tomcat, war);
          assertThat(cacheBeans()).isEmpty();
          for (Thread ending : ourThreads()) {
            // Less than a worker's idle time, so only one that was told to end is gone after it.
            ending.join(5_000);
          }
          assertThat(ourThreads()).isEmpty();
          // Tomcat is still running, and so are the threads that served the calls.
          for (int attempt = 0; attempt < 50 && loader.get() != null; attempt++) {
            System.gc();
          }
          assertThat(loader.get()).as("the application's class loader").isNull();
        }
      } finally {
        tomcat.stop();
        tomcat.destroy();
      }
    }
  }

  private static WeakReference<ClassLoader> deployCallAndUndeploy(Tomcat tomcat, Path war)
      throws Exception {
    var context = (StandardContext) tomcat.addWebapp("/app", war.toString());
    // Tomcat would otherwise mend a thread-local leak by replacing its threads.
    context.setRenewThreadsWhenStoppingContext(false);
    assertThat(get(tomcat, "ann")).isEqualTo("1 1");
    assertThat(get(tomcat, "ann")).isEqualTo("1 1");
    assertThat(get(tomcat, "bob")).isEqualTo("2 2");
    assertThat(cacheBeans()).hasSize(2);
    assertThat(ourThreads())
        .as("the thread that the expiry listener needs")
        .extracting(Thread::getName)
        .contains("satsuma-timer");
    var loader = new WeakReference<>(context.getLoader().getClassLoader());
    tomcat.getHost().removeChild(context);
    return loader;
  }

  private static String get(Tomcat tomcat, String name) throws IOException {
    int port = tomcat.getConnector().getLocalPort();
    URL url = URI.create("http://127.0.0.1:" + port + "/app/greet?name=" + name).toURL();
    try (InputStream body = url.openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  private static Set<ObjectName> cacheBeans() throws Exception {
    return ManagementFactory.getPlatformMBeanServer()
        .queryNames(new ObjectName("javax.cache:*"), null);
  }

  private static List<Thread> ourThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().toLowerCase(Locale.ROOT).contains("satsuma"))
        .toList();
  }

  private URL[] moveProviderOutOf(Path war) throws IOException {
    List<URL> moved = new ArrayList<>();
    try (FileSystem zip = FileSystems.newFileSystem(war);
        Stream<Path> libraries = Files.list(zip.getPath("WEB-INF/lib"))) {
      for (Path jar : libraries.toList()) {
        String name = jar.getFileName().toString();
        if (name.matches("(satsuma|cache-api)-[0-9].*")) {
          moved.add(Files.move(jar, folder.resolve(name)).toUri().toURL());
        }
      }
    }
    assertThat(moved).hasSize(2);
    return moved.toArray(URL[]::new);
  }
}
