package com.acme.integrations;

import dev.satsuma.cdi.NamedCache;
import jakarta.enterprise.inject.spi.Extension;
import java.util.ServiceLoader;

/** Shows that the optional jars bring what they need, and that their services are found. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.out.println("module: " + NamedCache.class.getModule().getName());
    for (Extension extension : ServiceLoader.load(Extension.class)) {
      System.out.println("extension: " + extension.getClass().getName());
    }
  }
}
