package dev.satsuma.examples.jakartaee;

import dev.satsuma.examples.jakartaee.server.GlassFish;

class PayaraMicroIT extends WarSuite {
  PayaraMicroIT() {
    super(GlassFish.payaraMicro());
  }
}
