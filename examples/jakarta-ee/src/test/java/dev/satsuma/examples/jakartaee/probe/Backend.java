package dev.satsuma.examples.jakartaee.probe;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.integration.CacheLoader;
import javax.naming.InitialContext;
import javax.naming.NamingException;

/** Classes that the settings name. Each reports what JNDI gives it, and on whose thread. */
public final class Backend {
  private Backend() {}

  @ApplicationScoped
  public static class Journal {
    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();

    private volatile String lastThread;

    public String lastThread() {
      return lastThread;
    }

    public void note(String what) {
      lastThread = Thread.currentThread().getName();
      lines.add(what + " in " + place());
    }

    public String next() throws InterruptedException {
      return lines.poll(1, TimeUnit.MINUTES);
    }
  }

  @SuppressWarnings("BanJNDI")
  static String place() {
    try {
      return InitialContext.<String>doLookup("java:app/AppName");
    } catch (NamingException e) {
      return e.toString();
    }
  }

  /** Has no scope, so it is no bean. */
  public static class Loader implements CacheLoader<String, String> {
    @Inject Journal journal;

    @Override
    public String load(String key) {
      journal.note("load");
      return key;
    }

    @Override
    public Map<String, String> loadAll(Iterable<? extends String> keys) {
      Map<String, String> loaded = new HashMap<>();
      keys.forEach(key -> loaded.put(key, load(key)));
      return loaded;
    }
  }

  @ApplicationScoped
  public static class Listener implements CacheEntryExpiredListener<String, String> {
    @Inject Journal journal;

    @Override
    public void onExpired(Iterable<CacheEntryEvent<? extends String, ? extends String>> events) {
      journal.note("expiry");
    }
  }
}
