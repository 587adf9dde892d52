package dev.satsuma.examples.jakartaee.ear.web;

import jakarta.enterprise.context.ApplicationScoped;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import javax.cache.annotation.CacheResult;

/** A WAR's bean, whose values are of a class that only the WAR sees. */
@ApplicationScoped
public class Quotes {
  @SuppressWarnings("serial")
  public record Quote(List<String> words) implements Serializable {}

  @CacheResult(cacheName = "quotes")
  public Quote quote() {
    return new Quote(new ArrayList<>(List.of(UUID.randomUUID().toString())));
  }
}
