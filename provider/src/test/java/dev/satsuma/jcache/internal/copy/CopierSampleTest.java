package dev.satsuma.jcache.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.Copier;
import java.util.ArrayList;
import java.util.List;
import javax.cache.configuration.FactoryBuilder;
import org.junit.jupiter.api.Test;

/** Runs the sample of docs/store-by-value.md. */
class CopierSampleTest {
  record Basket(List<String> items) {}

  public static final class BasketCopier implements Copier {
    @Override
    @SuppressWarnings("unchecked")
    public <T> T copy(T object) {
      return object instanceof Basket basket
          ? (T) new Basket(new ArrayList<>(basket.items()))
          : object;
    }
  }

  @Test
  void aUsersCopierCopiesWhatIsNotSerializable() {
    var basket = new Basket(new ArrayList<>(List.of("tea")));
    Basket copy = FactoryBuilder.factoryOf(BasketCopier.class).create().copy(basket);
    basket.items().clear();
    assertThat(copy.items()).containsExactly("tea");
  }
}
