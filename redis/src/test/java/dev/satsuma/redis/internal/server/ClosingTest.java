package dev.satsuma.redis.internal.server;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.redis.testing.RedisProcess;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.resource.ClientResources;
import io.netty.util.HashedWheelTimer;
import io.netty.util.Timeout;
import java.net.ConnectException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Nothing may be left to reach the event loops once they have ended. */
class ClosingTest {
  @Test
  void aRefusedConnectionLeavesNoTimeoutRunning() throws Exception {
    var timer = new HashedWheelTimer();
    ClientResources resources =
        ClientResources.builder()
            .timer(timer)
            .nettyCustomizer(new ChannelSetup(() -> false))
            .build();
    RedisURI nobody = RedisURI.create(RedisProcess.HOST, RedisProcess.freePort());
    nobody.setTimeout(Duration.ofHours(1));

    try (RedisClient client = RedisClient.create(resources, nobody)) {
      assertThatThrownBy(client::connect).hasRootCauseInstanceOf(ConnectException.class);
    } finally {
      resources.shutdown(0, 2, SECONDS).await();
    }

    assertThat(timer.stop()).allMatch(Timeout::isCancelled);
  }

  @Test
  void noConnectionIsBegunOnceTheShutdownHas() throws Exception {
    var address = new Address(RedisProcess.HOST, RedisProcess.freePort());
    var login = new Login("", Secret.NONE);
    var tls = new Tls(null, Secret.NONE, null, Secret.NONE);
    var endpoint =
        new Endpoint(
            Location.parse("redis://" + address), null, login, tls, Duration.ofSeconds(30));

    try (var connector = new Connector(endpoint)) {
      connector.stop();
      assertThatThrownBy(() -> connector.connect(address, login, 0))
          .hasMessage("the cache is closed");
    }
  }
}
