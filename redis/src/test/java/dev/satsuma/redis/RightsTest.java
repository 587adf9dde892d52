package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.warm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.redis.testing.RedisProcess;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each right that the module uses, taken away. */
class RightsTest extends OnOneServer {
  private final Database database = new Database();

  /** Gives the user what the docs ask for, and then applies some more rules. */
  private static void grant(String rules) {
    String all =
        "ACL SETUSER app reset on >secret ~satsuma:* resetchannels &satsuma:* +@all -@dangerous"
            + " +client|tracking +client|caching ";
    Throwable refused = catchThrowable(() -> redis.call((Object[]) (all + rules).split(" ", 0)));
    assumeTrue(refused == null || !rules.contains("|"), "Redis 6 cannot take a subcommand away");
    assertThat(refused).isNull();
  }

  private Cache<String, String> restricted(
      Consumer<SatsumaConfiguration<String, String>> settings) {
    return nodes.open(
        "redis://app:secret@" + RedisProcess.HOST + ':' + redis.port(),
        settings.andThen(c -> c.setSharedOption("timeout", "1m")));
  }

  @ParameterizedTest
  @CsvSource({
    // The rule, the name that must be given, and the kinds of operation that may fail.
    "+ping, '', ''",
    "-ping, '', ''",
    "-hello, '', ''",
    "-strlen, '', ''",
    "-pubsub, '', ''",
    "-client, CLIENT TRACKING, ''",
    "-client|tracking, client|tracking, ''",
    "-client|caching, client|caching, ''",
    "-getex, GETEX, ''",
    "-publish, PUBLISH, ''",
    "-subscribe, SUBSCRIBE, ''",
    "resetchannels, SUBSCRIBE satsuma:c:events:0, ''",
    "-scan, scan, SCAN",
    "-get, (command GET), READ SCAN",
    "-set, SET, CLAIM STORE SCAN",
    "-del, DEL, CLAIM STORE SCAN",
    "-mget, MGET, CLAIM STORE SCAN",
    "-time, TIME, CLAIM STORE SCAN",
    "-pttl, PTTL, READ CLAIM STORE SCAN",
    "-evalsha, evalsha, READ CLAIM STORE SCAN",
    "resetkeys, key, READ CLAIM STORE SCAN"
  })
  void aMissingRightIsNamedAndCostsOnlyWhatNeedsIt(String rule, String name, String mayFail) {
    grant(rule);
    Cache<String, String> admin = node(c -> c.setMaximumSize(0));
    new RecordingListener().listenTo(node());
    Cache<String, String> plain = restricted(c -> {});
    Cache<String, String> through = restricted(database::readAndWriteThrough);
    new RecordingListener().listenTo(through);
    List<String> reports = new ArrayList<>();

    for (Cache<String, String> cache : List.of(plain, through)) {
      for (Operation operation : Operation.values()) {
        admin.put("k", "old");
        database.rows.put("k", "old");
        Throwable unused =
            catchThrowable(() -> cache.containsKey("other")); // Its reply follows the invalidation.

        CacheException failure = operation.tryOn(cache);

        String as = operation + " gave " + failure;
        assertThat(admin.get("k")).as(as).isEqualTo(failure == null ? operation.result : "old");
        assertThat(database.rows.get("k"))
            .as(as)
            .isEqualTo(failure == null && cache.equals(through) ? operation.row() : "old");
        if (failure != null) {
          assertThat(mayFail).as(as).contains(operation.kind.name());
          assertThat(failure.toString()).containsIgnoringCase(name);
          reports.add(failure.toString());
        }
      }
    }

    eventually(() -> assertThat(redis.keys("*:lease")).isEmpty());
    if (!mayFail.contains("READ")) {
      database.rows.put("absent", "loaded");
      assertThat(through.get("absent")).isEqualTo("loaded");
      assertThat(through.getAll(Set.of("absent"))).containsEntry("absent", "loaded");
      admin.put("k", "first");
      eventually(() -> assertThat(plain.get("k")).isEqualTo("first"));
      admin.put("k", "second");
      eventually(() -> assertThat(plain.get("k")).isEqualTo("second"));
    }
    reports.addAll(logs.lines);
    if (name.isEmpty()) {
      assertThat(reports).isEmpty();
    } else {
      assertThat(String.join("\n", reports)).containsIgnoringCase(name);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"GETRANGE", "PEXPIRE", "SETRANGE"})
  void aReadWorksWithoutTheRightsThatMoveItsDeadline(String command) {
    grant("-" + command);
    node(c -> c.setExpireAfterWrite(Duration.ofMinutes(10))).put("k", "v");
    Cache<String, String> cache =
        restricted(
            c ->
                c.setExpiryPolicyFactory(
                    AccessedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR)));

    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(logs.containing("(command " + command + ")")).hasSize(1);
  }

  private static final class EternalOnceRead implements ExpiryPolicy {
    @Override
    public javax.cache.expiry.Duration getExpiryForCreation() {
      return javax.cache.expiry.Duration.ONE_HOUR;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForAccess() {
      return javax.cache.expiry.Duration.ETERNAL;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForUpdate() {
      return null;
    }
  }

  @Test
  void aReadWorksWithoutTheRightToMakeItsEntryEternal() {
    grant("-persist");
    node(c -> c.setExpireAfterWrite(Duration.ofMinutes(10))).put("k", "v");
    Cache<String, String> cache = restricted(c -> c.setExpiryPolicyFactory(EternalOnceRead::new));

    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(logs.containing("(command PERSIST)")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"HKEYS", "HSET", "HGET"})
  void aLargeUpdateWorksWithoutTheRightsThatItsEventNeeds(String command) {
    grant("-" + command);
    new RecordingListener().listenTo(restricted(c -> {}));
    Cache<String, String> cache = restricted(c -> {});
    cache.put("k", "x".repeat(5 << 20));
    cache.put("k", "small");

    assertThat(cache.get("k")).isEqualTo("small");
    eventually(() -> assertThat(logs.containing("(command " + command + ")")).isNotEmpty());
  }

  @Test
  void withoutEvalTheScriptsCannotBeLoadedAndNothingChanges() {
    grant("-eval");
    redis.call("SCRIPT", "FLUSH");
    Cache<String, String> cache = restricted(database::writeThrough);

    assertThatThrownBy(() -> cache.put("k", "v")).hasMessageContaining("'eval'");
    assertThat(database.rows).isEmpty();
  }

  @Test
  void withoutSelectAnotherDatabaseFailsTheStart() {
    grant("-select");
    assertThatThrownBy(() -> nodes.open("redis://app:secret@127.0.0.1:" + redis.port() + "/2"))
        .hasMessageContaining("'select'");
  }

  @Test
  void withoutUnsubscribeOtherListenersGoOnHearing() {
    grant("-unsubscribe");
    Cache<String, String> leaving = restricted(c -> {});
    Cache<String, String> staying =
        nodes.open(
            "redis://app:secret@127.0.0.1:" + redis.port(),
            "d",
            c -> c.setSharedOption("timeout", "1m"));
    var listener = new RecordingListener();
    listener.listenTo(staying);
    leaving.deregisterCacheEntryListener(new RecordingListener().listenTo(leaving));
    nodes.open(redis.uri(), "d", c -> {}).put("k", "v");

    eventually(() -> assertThat(listener.events).containsExactly("CREATED k null v"));
    assertThat(logs.containing("'unsubscribe'")).hasSize(1);
  }

  @Test
  void rightsThatGoAndComeBackWhileANodeRunsAreFollowed() {
    grant("+ping");
    Cache<String, String> cache = restricted(c -> {});
    var listener = new RecordingListener();
    listener.listenTo(cache);
    Cache<String, String> admin = node();

    redis.call("ACL", "SETUSER", "app", "-client", "resetchannels");
    admin.put("k", "first");
    assertThat(cache.get("k")).isEqualTo("first");
    admin.put("k", "second");
    assertThat(cache.get("k")).isEqualTo("second");
    eventually(() -> assertThat(logs.containing("refuses SUBSCRIBE")).hasSize(1));

    redis.call("ACL", "SETUSER", "app", "+client", "&satsuma:*");
    warm(cache, "k");
    eventually(
        () -> {
          admin.put("k", "third");
          assertThat(listener.events).contains("UPDATED k third third");
        });
  }

  @Test
  void aUserWhoMayOnlyReadHasNearCopies() {
    grant("-@write");
    Cache<String, String> admin = node();
    Cache<String, String> cache = restricted(c -> {});
    admin.put("k", "old");
    warm(cache, "k");
    admin.put("k", "new");
    eventually(() -> assertThat(cache.get("k")).isEqualTo("new"));
  }

  @Test
  void aServerWithNoClientCommandWorksWithoutNearCopies() {
    try (var hosted = RedisProcess.start("rename-command CLIENT \"\"")) {
      Cache<String, String> far = nodes.open(hosted.uri(), c -> c.setMaximumSize(0));
      far.put("k", "old");
      assertThat(far.get("k")).isEqualTo("old");
      assertThat(logs.lines).isEmpty();

      Cache<String, String> wouldBeNear = nodes.open(hosted.uri());
      assertThat(wouldBeNear.get("k")).isEqualTo("old");
      far.put("k", "new");
      assertThat(wouldBeNear.get("k")).isEqualTo("new");
      assertThat(logs.containing("CLIENT TRACKING")).hasSize(1);
    }
  }
}
