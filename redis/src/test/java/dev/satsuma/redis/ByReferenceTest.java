package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;

/** What storing by reference means when Redis holds the entries. */
class ByReferenceTest extends OnOneServer {
  private final List<String> list = new ArrayList<>(List.of("put"));

  private Cache<String, List<String>> byReference() {
    return node(c -> c.setSharedOption("leaseWait", "50ms").setStoreByValue(false));
  }

  @Test
  void theNodeThatPutAnInstanceReadsItAndOthersReadWhatItWas() {
    Cache<String, List<String>> one = byReference();
    one.put("k", list);
    list.add("later");
    assertThat(one.get("k")).isSameAs(list);
    assertThat(byReference().get("k")).containsExactly("put");
  }

  @Test
  void anotherNodesWriteEndsThatThoughItsBytesAreTheSame() {
    Cache<String, List<String>> one = byReference();
    one.put("k", list);
    assertThat(one.get("k")).isSameAs(list);
    byReference().put("k", list);
    eventually(() -> assertThat(one.get("k")).isEqualTo(list).isNotSameAs(list));
  }

  @Test
  void aChangeThatCouldNotBePutIsNotRead() {
    Cache<String, List<String>> cache = byReference();
    cache.put("k", list);
    cache.get("k").add("never stored");
    redis.call("SET", "satsuma:c:{s:k}:lease", "Hother-1");
    assertThatThrownBy(() -> cache.put("k", list)).hasMessageContaining("shared.leaseWait");
    assertThat(cache.get("k")).containsExactly("put");
  }

  @Test
  void aProcessorThatLosesItsLeaseLeavesNoTrace() {
    Cache<String, List<String>> cache = byReference();
    cache.put("k", list);
    assertThatThrownBy(
            () ->
                cache.invoke(
                    "k",
                    (entry, arguments) -> {
                      entry.getValue().add("never stored");
                      entry.setValue(entry.getValue());
                      return redis.call("DEL", "satsuma:c:{s:k}:lease");
                    }))
        .hasMessageContaining("was lost");
    assertThat(cache.get("k")).isEqualTo(list).containsExactly("put");
  }
}
