package dev.satsuma.examples.jakartaee;

import dev.satsuma.examples.jakartaee.server.OpenLiberty;

class OpenLibertyIT extends EarSuite {
  OpenLibertyIT() {
    super(new OpenLiberty());
  }
}
