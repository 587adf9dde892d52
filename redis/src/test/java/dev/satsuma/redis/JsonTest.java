package dev.satsuma.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.math.BigDecimal;
import java.time.ZonedDateTime;
import java.util.List;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;

/** {@code shared.codec=json}. */
class JsonTest extends OnOneServer {
  record Before(String title, String shelf, List<Part> parts) {}

  record After(String title, int pages, List<Part> parts) {}

  record Part(ZonedDateTime due, BigDecimal price) {}

  static class Account {
    private long balance;

    long balance() {
      return balance;
    }
  }

  static final class Savings extends Account {}

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
  @JsonSubTypes(@JsonSubTypes.Type(value = Circle.class, name = "circle"))
  interface Shape {}

  record Circle(int radius) implements Shape {}

  record Envelope(@JsonTypeInfo(use = JsonTypeInfo.Id.CLASS) Account content) {}

  private <V> Cache<String, V> of(Class<V> type) {
    return node(
        c ->
            c.setSharedOption("codec", "json")
                .setSharedOption("timeout", "1m")
                .setTypes(String.class, type)
                .setStoreByValue(false));
  }

  @Test
  void twoReleasesWithDifferentFieldsShareACache() {
    List<Part> parts =
        List.of(
            new Part(
                ZonedDateTime.parse("2020-02-03T04:05+01:00[Europe/Paris]"),
                new BigDecimal("1.50")));
    Cache<String, Before> before = of(Before.class);
    Cache<String, After> after = of(After.class);

    before.put("old", new Before("t", "s", parts));
    after.put("new", new After("t", 7, parts));

    assertThat(after.get("old")).isEqualTo(new After("t", 0, parts));
    assertThat(before.get("new")).isEqualTo(new Before("t", null, parts));
    assertThat((String) redis.call("GET", "satsuma:c:{s:new}"))
        .contains("{\"title\":\"t\",\"pages\":7,")
        .doesNotContain("After");
  }

  @Test
  void privateFieldsArraysAndNamedSubtypesComeBack() {
    var account = new Account();
    account.balance = 5;
    of(Account.class).put("account", account);
    of(Circle[].class).put("array", new Circle[] {new Circle(1)});
    of(Shape.class).put("shape", new Circle(2));

    assertThat(of(Account.class).get("account").balance()).isEqualTo(5);
    assertThat(of(Circle[].class).get("array")).containsExactly(new Circle(1));
    assertThat(of(Shape.class).get("shape")).isEqualTo(new Circle(2));
  }

  @Test
  void aCacheThatStoresByValueCopiesWithTheCodecWhatIsNotSerializable() {
    Cache<String, Account> cache =
        node(c -> c.setSharedOption("codec", "json").setTypes(String.class, Account.class));
    Cache<String, Circle[]> arrays =
        node(c -> c.setSharedOption("codec", "json").setTypes(String.class, Circle[].class));
    var account = new Account();
    account.balance = 5;

    cache.put("k", account);
    account.balance = 6;
    cache.get("k").balance = 7;
    arrays.put("array", new Circle[] {new Circle(1)});

    assertThat(cache.get("k").balance()).isEqualTo(5);
    assertThat(arrays.get("array")).containsExactly(new Circle(1));
    assertThatThrownBy(() -> cache.put("k", new Savings()))
        .hasMessageContaining("would bring it back as");
  }

  @Test
  void whatWouldComeBackAsSomethingElseIsRefused() {
    assertThatThrownBy(() -> of(List.class)).hasMessageContaining("without type parameters");
    assertThatThrownBy(() -> of(Account.class).put("k", new Savings()))
        .hasMessageContaining("would bring it back as");
    assertThat(redis.keys("*")).isEmpty();
  }

  @Test
  void theBytesCannotNameAClass() {
    String json = "{\"content\":{\"@class\":\"" + Savings.class.getName() + "\"}}";
    node(c -> c.setSharedOption("codec", TextCodec.class.getName())).put("k", json);

    assertThat(of(Envelope.class).get("k")).isNull();
    assertThat(logs.containing("denied")).hasSize(1);
  }
}
