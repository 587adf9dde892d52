package dev.satsuma.examples.jakartaee.plain;

import dev.satsuma.jcache.SatsumaCachingProvider;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.spi.CachingProvider;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.naming.InitialContext;
import javax.naming.NamingException;

/** A WAR that has the provider alone, and looks at the rest of the server from outside. */
@WebServlet("/*")
@SuppressWarnings("serial")
public class PlainServlet extends HttpServlet {
  private final CachingProvider provider = new SatsumaCachingProvider();

  /** Loads the name of its application. */
  public static class Loader implements CacheLoader<String, String> {
    @Override
    @SuppressWarnings("BanJNDI")
    public String load(String key) {
      try {
        return InitialContext.doLookup("java:app/AppName");
      } catch (NamingException e) {
        throw new CacheLoaderException(e);
      }
    }

    @Override
    public Map<String, String> loadAll(Iterable<? extends String> keys) {
      String key = keys.iterator().next();
      return Map.of(key, load(key));
    }
  }

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    try {
      Cache<String, String> prices = provider.getCacheManager().getCache("prices");
      response.getWriter().print(request.getPathInfo().equals("/load") ? load(prices) : owners());
    } catch (Exception e) {
      e.printStackTrace(response.getWriter());
    }
  }

  private static String load(Cache<String, String> prices) throws Exception {
    var done = new CompletionListenerFuture();
    prices.loadAll(Set.of("key"), true, done);
    done.get();
    return prices.iterator().next().getValue();
  }

  private static Map<String, Object> owners() throws Exception {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    Map<String, Object> owners = new TreeMap<>();
    for (ObjectName name : server.queryNames(new ObjectName("dev.satsuma:type=Cache,*"), null)) {
      owners.put(name.getKeyProperty("Cache"), server.getAttribute(name, "Application"));
    }
    return owners;
  }

  @Override
  public void destroy() {
    provider.close();
  }
}
