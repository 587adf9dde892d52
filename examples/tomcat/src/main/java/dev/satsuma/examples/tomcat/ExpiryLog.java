package dev.satsuma.examples.tomcat;

import java.lang.System.Logger.Level;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;

/** Logs entries as they expire. It is named in {@code satsuma.properties}. */
public class ExpiryLog implements CacheEntryExpiredListener<Object, Object> {
  private static final System.Logger LOGGER = System.getLogger(ExpiryLog.class.getName());

  @Override
  public void onExpired(Iterable<CacheEntryEvent<?, ?>> events) {
    events.forEach(event -> LOGGER.log(Level.INFO, "Expired: {0}", event.getKey()));
  }
}
