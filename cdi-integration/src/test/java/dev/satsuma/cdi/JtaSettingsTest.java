package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class JtaSettingsTest extends JtaFixture {
  private static void restartWith(String setting) {
    stop();
    System.setProperty(setting, "false");
    try {
      start();
    } finally {
      System.clearProperty(setting);
    }
  }

  @Test
  void changesCanBeMadeImmediateForAllCaches() throws Exception {
    restartWith("satsuma.cdi.transactional");
    jta.begin();
    store.put("a", "put");
    store.find("b", () -> "computed");
    prices.set(1, 5);
    jta.rollback();
    assertThat(app.cache("store")).hasSize(2);
    assertThat(app.cache("prices")).hasSize(1);
  }

  @Test
  void changesCanBeMadeImmediateByName() throws Exception {
    restartWith("satsuma.cdi.transactional.store");
    jta.begin();
    store.put("a", "put");
    store.findOrFail("b", () -> "computed");
    assertThatThrownBy(() -> store.findOrFail("c", Store.throwing(new IOException())))
        .isInstanceOf(IOException.class);
    prices.set(1, 5);
    assertThat(app.cache("store")).hasSize(2);
    jta.rollback();
    assertThat(app.cache("failures")).isEmpty();
    assertThat(app.cache("prices")).isEmpty();
  }
}
