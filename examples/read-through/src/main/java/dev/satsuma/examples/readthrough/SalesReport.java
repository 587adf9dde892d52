package dev.satsuma.examples.readthrough;

import dev.satsuma.jcache.ReportingCacheManager;
import dev.satsuma.jcache.SatsumaCacheMXBean;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.management.CacheStatisticsMXBean;
import javax.management.JMException;
import javax.management.JMX;
import javax.management.ObjectName;

/**
 * Reads products' sales under a skewed load, prints what the cache's MXBeans say, and writes the
 * manager's report. The cache's options come from {@code satsuma.properties}.
 */
public final class SalesReport {
  static final int READS = 300_000;

  private SalesReport() {}

  public static void main(String[] args) throws Exception {
    run(System.out, Path.of("target", "cache-report.html"));
  }

  static void run(PrintStream out, Path page)
      throws IOException, JMException, InterruptedException {
    try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
      Cache<Integer, Long> sales =
          manager.createCache(
              "sales",
              new MutableConfiguration<Integer, Long>()
                  .setTypes(Integer.class, Long.class)
                  .setCacheLoaderFactory(SalesLoader::new)
                  .setReadThrough(true));
      Random random = new Random(1);
      read(sales, random);
      // A quiet spell, longer than the entries' lifetime.
      Thread.sleep(1100);
      read(sales, random);
      report(out);
      manager.unwrap(ReportingCacheManager.class).writeReport(page);
      out.println("report     " + page.toAbsolutePath());
    }
  }

  /** Asks for each product about as often as the inverse of its rank. */
  private static void read(Cache<Integer, Long> sales, Random random) {
    for (int i = 0; i < READS / 2; i++) {
      sales.get((int) Math.pow(SalesLoader.PRODUCTS, random.nextDouble()));
    }
  }

  private static void report(PrintStream out) throws JMException {
    var standard = bean("javax.cache:type=CacheStatistics", CacheStatisticsMXBean.class);
    var own = bean("dev.satsuma:type=Cache", SatsumaCacheMXBean.class);
    double savedMicros =
        standard.getCacheHits()
            * (double) (own.getAverageLoadTime() - standard.getAverageGetTime());
    out.printf(
        Locale.ROOT,
        "hits       %d (%.1f%%)%n",
        standard.getCacheHits(),
        standard.getCacheHitPercentage());
    out.printf(Locale.ROOT, "misses     %d%n", standard.getCacheMisses());
    out.printf(Locale.ROOT, "evictions  %d%n", standard.getCacheEvictions());
    out.printf(Locale.ROOT, "expiries   %d%n", own.getExpiredCount());
    out.printf(
        Locale.ROOT,
        "time saved %.0f ms (a query takes %.1f us, a get %.2f us)%n",
        savedMicros / 1000,
        own.getAverageLoadTime(),
        standard.getAverageGetTime());
    out.println("advice     " + own.getSizingAdvice());
  }

  private static <T> T bean(String type, Class<T> face) throws JMException {
    ObjectName name = new ObjectName(type + ",CacheManager=urn.satsuma.default,Cache=sales");
    return JMX.newMXBeanProxy(ManagementFactory.getPlatformMBeanServer(), name, face);
  }
}
