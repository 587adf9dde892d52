package dev.satsuma.examples.jakartaee;

import dev.satsuma.examples.jakartaee.server.GlassFish;

class GlassFishIT extends EarSuite {
  GlassFishIT() {
    super(GlassFish.embedded());
  }

  @Override
  boolean hasMicroProfile() {
    return false;
  }
}
