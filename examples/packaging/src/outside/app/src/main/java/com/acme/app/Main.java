package com.acme.app;

import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.LoadingCache;
import dev.satsuma.jcache.SatsumaCacheMXBean;
import java.lang.management.ManagementFactory;
import java.net.URI;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.management.CacheMXBean;
import javax.cache.management.CacheStatisticsMXBean;
import javax.cache.spi.CachingProvider;
import javax.management.JMException;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Uses each part of Satsuma that packaging could break, and prints what it saw. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws Exception {
    System.out.println("module: " + CacheBuilder.class.getModule().getName());

    LoadingCache<String, Integer> lengths =
        CacheBuilder.newBuilder().maximumSize(10).build(CacheLoader.from(String::length));
    System.out.println("loaded: " + lengths.get("satsuma"));

    try (CachingProvider provider = Caching.getCachingProvider()) {
      Cache<Integer, Basket> baskets = provider.getCacheManager().getCache("baskets");
      Basket basket = new Basket().add("tea");
      for (int key = 0; key < 3; key++) {
        baskets.put(key, basket);
      }
      basket.add("not in the cache");
      System.out.println("by value: " + baskets.get(2));

      var statistics = bean("javax.cache:type=CacheStatistics,*", CacheStatisticsMXBean.class);
      var settings = bean("javax.cache:type=CacheConfiguration,*", CacheMXBean.class);
      var own = bean("dev.satsuma:type=Cache,*", SatsumaCacheMXBean.class);
      System.out.println("puts: " + statistics.getCachePuts());
      System.out.println("value type: " + settings.getValueType());
      System.out.println("size: " + own.getSize());

      CacheManager old = provider.getCacheManager(URI.create("classpath:ehcache-app.xml"), null);
      System.out.println("from XML: " + old.getCacheNames());
    }
  }

  private static <T> T bean(String pattern, Class<T> type) throws JMException {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName name = server.queryNames(new ObjectName(pattern), null).iterator().next();
    return JMX.newMXBeanProxy(server, name, type);
  }
}
