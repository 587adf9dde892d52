package dev.satsuma.redis;

import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.redis.testing.RedisProcess;
import java.util.function.Consumer;
import javax.cache.Cache;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tests that share one server, which is empty at the start of each. */
@Timeout(value = 240, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class OnOneServer {
  static RedisProcess redis;

  @RegisterExtension final Nodes nodes = new Nodes();

  @RegisterExtension final Logs logs = new Logs();

  @BeforeAll
  static void startRedis() {
    redis = RedisProcess.start();
  }

  @AfterAll
  static void stopRedis() {
    redis.close();
  }

  @BeforeEach
  void emptyRedis() {
    redis.call("FLUSHALL");
  }

  <K, V> Cache<K, V> node() {
    return nodes.open(redis.uri());
  }

  <K, V> Cache<K, V> node(Consumer<SatsumaConfiguration<K, V>> settings) {
    return nodes.open(redis.uri(), settings);
  }
}
