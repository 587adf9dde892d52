package dev.satsuma.examples.jakartaee;

import dev.satsuma.examples.jakartaee.server.GlassFish;

class PayaraIT extends EarSuite {
  PayaraIT() {
    super(GlassFish.payaraEmbedded());
  }
}
