package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.warm;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.redis.testing.RedisProcess;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.net.PasswordAuthentication;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings, passwords and TLS. */
class ConnectingTest extends OnOneServer {
  private static final String PASSWORD = "hunter2";

  private static String printed(Throwable thrown) {
    var text = new StringWriter();
    thrown.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://:hunter2@127.0.0.1:PORT",
        "redis://:hunter2@",
        "redis://:hunter2",
        "redis://user:hunter2",
        "redis://:hunter2@127.0.0.1:99999",
        "redis://:hunter2%zz@127.0.0.1:PORT",
        "redis://:hunter2@127.0.0.1:PORT/x",
        "redis://127.0.0.1:PORT?password=hunter2",
        "redis-sentinel://:hunter2@127.0.0.1:PORT",
        "redis://:hunter2@127.0.0.1:PORT#m"
      })
  void aMalformedUriIsRefusedWithoutBeingQuoted(String uri) {
    Throwable thrown = catchThrowable(() -> nodes.open(uri.replace("PORT", "" + redis.port())));
    assertThat(thrown).isInstanceOf(CacheException.class).hasMessageContaining("\"c\": shared: ");
    assertThat(printed(thrown)).doesNotContain(PASSWORD);
  }

  @ParameterizedTest
  @CsvSource({
    "timeOut,1s,no such option",
    "timeout,5,500ms",
    "lease,0s,between",
    "leaseWait,PT-1S,between",
    "maxBytes,1MB,not a number",
    "maxDepth,0,not a number",
    "allow,com.*.Book,com.acme.*",
    "keyClasses,maxdepth=9,com.acme.*",
    "codec,java.lang.String,Codec",
    "codec,no.Such,no.Such",
    "codec,json,declared type",
    "credentials,java.lang.String,Supplier",
    "onFailure,ignore,bypass",
    "trustStore,ca.pem,rediss",
    "sentinelPassword,x,redis-sentinel"
  })
  void aBadOptionIsNamedWithItsMend(String option, String value, String mend) {
    assertThatThrownBy(() -> node(c -> c.setSharedOption(option, value)))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("shared." + option)
        .hasMessageContaining(mend);
  }

  @Test
  void aServerThatCannotServeFailsTheStart() {
    try (var replica =
        RedisProcess.start("replicaof 127.0.0.1 " + redis.port(), "repl-diskless-load swapdb")) {
      eventually(
          () ->
              assertThatThrownBy(() -> nodes.open(replica.uri()))
                  .hasMessageContaining("is a replica"));
      assertThatThrownBy(() -> nodes.open(redis.uri() + ";127.0.0.1:" + replica.port()))
          .hasMessageContaining("not a Cluster");
      replica.kill();
      assertThatThrownBy(() -> nodes.open(replica.uri()))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("Cannot connect to Redis at [127.0.0.1:" + replica.port());
    }
  }

  @Test
  void aPasswordIsUsedAndAppearsInNoLogExceptionOrBean() throws Exception {
    List<String> seen = new CopyOnWriteArrayList<>();
    var handler =
        new Handler() {
          @Override
          public void publish(LogRecord record) {
            seen.add(new SimpleFormatter().format(record));
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    Logger root = Logger.getLogger("");
    Level level = root.getLevel();
    root.addHandler(handler);
    root.setLevel(Level.ALL);
    try (var guarded =
            RedisProcess.start(
                "requirepass hunter2@/#+",
                "user app on >hunter2app ~satsuma:* resetchannels &satsuma:* +@all -@dangerous"
                    + " +client|tracking +client|caching +client|setname");
        var old = RedisProcess.start("rename-command HELLO \"\"")) {
      String host = "127.0.0.1:" + guarded.port();
      Cache<String, String> cache =
          nodes.open(
              "redis://:hunter2%40%2F%23+@" + host,
              c -> c.setManagementEnabled(true).setStatisticsEnabled(true));
      var listener = new RecordingListener();
      listener.listenTo(
          nodes.open(
              "redis://app@" + host,
              c -> c.setSharedOption("username", "app").setSharedOption("password", "hunter2app")));
      cache.put("k", "v");
      eventually(() -> assertThat(listener.events).hasSize(1));

      seen.add(printed(catchThrowable(() -> nodes.open("redis://app:hunter2wrong@" + host))));
      seen.add(
          printed(catchThrowable(() -> nodes.open("redis://:hunter2@127.0.0.1:" + old.port()))));
      MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
      for (ObjectName name : beans.queryNames(new ObjectName("*cache*:*"), null)) {
        for (MBeanAttributeInfo attribute : beans.getMBeanInfo(name).getAttributes()) {
          seen.add(name + " " + beans.getAttribute(name, attribute.getName()));
        }
      }
      guarded.kill();
      eventually(() -> assertThat(seen).anyMatch(line -> line.contains("Lost Redis")));
    } finally {
      root.setLevel(level);
      root.removeHandler(handler);
    }
    assertThat(seen.stream().filter(line -> line.contains(PASSWORD))).isEmpty();
    assertThat(String.join("\n", seen))
        .contains("WRONGPASS", "Redis 6.2 or later", "io.lettuce")
        .contains("CacheStatistics");
  }

  /** Gives whatever login the test has set. */
  public static final class Vault implements Supplier<PasswordAuthentication> {
    static volatile String password;

    @Override
    public PasswordAuthentication get() {
      return new PasswordAuthentication(
          "rotating", requireNonNull(password, "sealed").toCharArray());
    }
  }

  @Test
  void eachNewConnectionAsksTheSupplierForItsLogin() {
    Consumer<SatsumaConfiguration<String, String>> supplied =
        c -> c.setSharedOption("credentials", Vault.class.getName());
    redis.call("ACL", "SETUSER", "rotating", "on", ">hunter2a", "allkeys", "allchannels", "+@all");
    Vault.password = null;
    assertThatThrownBy(() -> node(supplied)).hasMessageContaining("shared.credentials threw");
    assertThatThrownBy(() -> nodes.open("redis://:x@127.0.0.1:" + redis.port(), supplied))
        .hasMessageContaining("no other user or password");
    Vault.password = "hunter2a";
    Cache<String, String> cache = node(supplied);
    var listener = new RecordingListener();
    listener.listenTo(cache);
    cache.put("k", "v");

    redis.call("ACL", "SETUSER", "rotating", "resetpass", ">hunter2b");
    Vault.password = "hunter2b";
    redis.call("CLIENT", "KILL", "USER", "rotating");

    Cache<String, String> other = node();
    eventually(
        () -> {
          other.put("k", "w");
          assertThat(listener.events).contains("UPDATED k w w");
          assertThat(cache.get("k")).isEqualTo("w");
        });
    assertThat(logs.containing(PASSWORD)).isEmpty();
  }

  /** Its next call hangs, whatever interrupts it, once a test has asked for that. */
  public static final class HangingVault implements Supplier<PasswordAuthentication> {
    static final AtomicReference<Semaphore> nextCall = new AtomicReference<>();

    @Override
    public PasswordAuthentication get() {
      Semaphore release = nextCall.getAndSet(null);
      if (release != null) {
        release.acquireUninterruptibly();
      }
      return new PasswordAuthentication("patient", PASSWORD.toCharArray());
    }
  }

  @Test
  void aCallOfTheSupplierThatHangsDoesNotStopReconnection() {
    redis.call(
        "ACL", "SETUSER", "patient", "on", ">" + PASSWORD, "allkeys", "allchannels", "+@all");
    Cache<String, String> cache =
        node(
            c ->
                c.setSharedOption("credentials", HangingVault.class.getName())
                    .setSharedOption("timeout", "500ms"));
    var release = new Semaphore(0);
    HangingVault.nextCall.set(release);
    try {
      redis.call("CLIENT", "KILL", "USER", "patient");
      eventually(() -> cache.put("k", "v"));
      assertThat(release.hasQueuedThreads()).as("the first call still hangs").isTrue();
    } finally {
      release.release();
    }
  }

  @Test
  void tlsChecksTheServersCertificateAndShowsTheNodes(@TempDir Path folder) throws Exception {
    assumeTrue(
        !((List<?>) redis.call("CONFIG", "GET", "tls-port")).isEmpty(), "this Redis has no TLS");
    Path keyStore = folder.resolve("node.p12");
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-alias",
                "test",
                "-keyalg",
                "EC",
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                keyStore.toString(),
                "-storepass",
                PASSWORD)
            .start();
    assertThat(keytool.waitFor()).isZero();
    KeyStore keys = KeyStore.getInstance(keyStore.toFile(), PASSWORD.toCharArray());
    Path certificate =
        pem(folder.resolve("ca.pem"), "CERTIFICATE", keys.getCertificate("test").getEncoded());
    Path key =
        pem(
            folder.resolve("key.pem"),
            "PRIVATE KEY",
            keys.getKey("test", PASSWORD.toCharArray()).getEncoded());
    Consumer<SatsumaConfiguration<String, String>> trusting =
        c -> c.setSharedOption("trustStore", certificate.toString());
    Consumer<SatsumaConfiguration<String, String>> known =
        c ->
            c.setSharedOption("keyStore", keyStore.toString())
                .setSharedOption("keyStorePassword", PASSWORD);

    try (var secure =
        RedisProcess.start(
            "port 0",
            "tls-port $PORT",
            "tls-cert-file " + certificate,
            "tls-key-file " + key,
            "tls-ca-cert-file " + certificate)) {
      String uri = "rediss://127.0.0.1:" + secure.port();
      Cache<String, String> one = nodes.open(uri, trusting.andThen(known));
      Cache<String, String> two = nodes.open(uri, trusting.andThen(known));
      one.put("k", "old");
      warm(two, "k");
      one.put("k", "new");
      eventually(() -> assertThat(two.get("k")).isEqualTo("new"));

      assertThatThrownBy(() -> nodes.open(uri, known)).hasMessageContaining("certification path");
      assertThatThrownBy(() -> nodes.open(uri, trusting)).isInstanceOf(CacheException.class);
      assertThatThrownBy(
              () -> nodes.open("rediss://localhost:" + secure.port(), trusting.andThen(known)))
          .hasMessageContaining("matching localhost");
    }
  }

  private static Path pem(Path file, String label, byte[] bytes) throws IOException {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes);
    return Files.writeString(
        file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
  }
}
