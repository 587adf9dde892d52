package dev.satsuma.cdi;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.ejb.AsyncResult;
import jakarta.enterprise.context.ApplicationScoped;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Methods that are declared to return a plain {@link Future}. */
class FutureTest {
  @ApplicationScoped
  @CacheDefaults(cacheName = "quotes")
  public static class Quotes {
    @CacheResult
    public Future<String> find(@CacheKey String key, Future<String> work) {
      return work;
    }

    @CacheRemove
    public Future<String> remove(@CacheKey String key, Future<String> work) {
      return work;
    }
  }

  private final App app = App.of(Quotes.class);
  private final Quotes quotes = app.get(Quotes.class);

  @AfterEach
  void stop() {
    app.close();
  }

  private Object cached(String key) {
    return app.cache("quotes").get(App.key(key));
  }

  @Test
  void theValueOfAnAsyncResultOrAStageIsCached() throws Exception {
    assertThat(quotes.find("a", new AsyncResult<>("v")).get()).isEqualTo("v");
    assertThat(quotes.find("b", CompletableFuture.completedFuture("v")).get()).isEqualTo("v");
    assertThat(quotes.find("a", null).get()).isEqualTo("v");
    assertThat(quotes.find("b", null).get()).isEqualTo("v");
    assertThat(app.warnings).isEmpty();
  }

  @Test
  void aTaskIsSharedWhileItRunsAndCachedWhenItEnds() throws Exception {
    var task = new FutureTask<>(() -> "v");
    Future<String> first = quotes.find("k", task);
    Future<String> second = quotes.find("k", null);
    assertThat(cached("k")).isNull();
    task.run();
    assertThat(first.get(60, SECONDS)).isEqualTo("v");
    assertThat(second.get(60, SECONDS)).isEqualTo("v");
    assertThat(cached("k")).isEqualTo("v");
  }

  @Test
  void aFailedTaskIsNotCached() {
    var task = new FutureTask<String>(Store.<String>throwing(new IOException()));
    task.run();
    assertThatThrownBy(quotes.find("k", task)::get).hasCauseInstanceOf(IOException.class);
    assertThat(cached("k")).isNull();
  }

  @Test
  void aRemovalWaitsForItsTask() throws Exception {
    quotes.find("k", new AsyncResult<>("v")).get();
    var task = new FutureTask<>(() -> "done");
    Future<String> removal = quotes.remove("k", task);
    assertThat(cached("k")).isEqualTo("v");
    task.run();
    assertThat(removal.get(60, SECONDS)).isEqualTo("done");
    assertThat(cached("k")).isNull();
  }
}
