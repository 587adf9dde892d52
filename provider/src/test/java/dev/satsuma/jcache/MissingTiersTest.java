package dev.satsuma.jcache;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import javax.cache.CacheException;
import org.junit.jupiter.api.Test;

class MissingTiersTest extends JCacheFixture {
  @Test
  void aTierWithoutItsJarIsAnErrorThatSaysWhatToAdd() {
    assertThatThrownBy(() -> create(bare().setOffHeap("1MB")))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("offHeap", "dev.satsuma:satsuma-tiers");
    assertThatThrownBy(() -> create(bare().setDisk("1MB")))
        .hasMessageContainingAll("disk", "dev.satsuma:satsuma-tiers");
  }
}
