package dev.satsuma.examples.jakartaee.probe;

import jakarta.ejb.Stateless;
import jakarta.inject.Inject;
import java.util.Collection;
import javax.cache.Cache;
import javax.cache.integration.CacheWriter;

/** An EJB, whose only bean type is its interface. */
@Stateless
public class Writer implements CacheWriter<String, String> {
  @Inject Backend.Journal journal;

  @Override
  public void write(Cache.Entry<? extends String, ? extends String> entry) {
    journal.note("write");
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends String, ? extends String>> entries) {}

  @Override
  public void delete(Object key) {}

  @Override
  public void deleteAll(Collection<?> keys) {}
}
