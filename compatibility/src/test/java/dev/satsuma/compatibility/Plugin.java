package dev.satsuma.compatibility;

import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.Weigher;
import dev.satsuma.jcache.Copier;
import dev.satsuma.redis.Codec;
import java.lang.reflect.Proxy;
import java.util.concurrent.Executor;
import javax.cache.configuration.Factory;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** Serves any option that names a class. What it creates is never asked to do anything. */
public final class Plugin implements Factory<Object> {
  private static final long serialVersionUID = 1;

  private static final Class<?>[] ROLES = {
    CacheLoader.class,
    CacheWriter.class,
    CacheEntryCreatedListener.class,
    ExpiryPolicy.class,
    Weigher.class,
    Expiry.class,
    Copier.class,
    Executor.class,
    Codec.class
  };

  @Override
  public Object create() {
    return Proxy.newProxyInstance(
        Plugin.class.getClassLoader(),
        ROLES,
        (proxy, method, arguments) ->
            method.getDeclaringClass() == Object.class ? method.invoke(this, arguments) : null);
  }
}
