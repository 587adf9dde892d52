package dev.satsuma.examples.jakartaee;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.examples.jakartaee.server.WildFly;
import org.junit.jupiter.api.Test;

class WildFlyIT extends EarSuite {
  WildFlyIT() {
    super(new WildFly());
  }

  @Test
  void anEntryIsRemovedIfAResourceIsLostInMidCommit() throws Exception {
    assertThat(get("/shop/probe/transactions/resourceLostInCommit")).isEqualTo("database reads 1");
  }
}
