package dev.satsuma.examples.jakartaee.ear.web;

import dev.satsuma.cdi.NamedCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;

/** Says whether a WAR's method is cached, under which bound, and in which manager. */
@WebServlet("/quotes")
@SuppressWarnings("serial")
public class QuotesServlet extends HttpServlet {
  @Inject Quotes quotes;
  @Inject CacheManager manager;
  @Inject CachingProvider provider;

  @Inject
  @NamedCache("quotes")
  Cache<Object, Object> cache;

  @Override
  @SuppressWarnings("unchecked")
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    // A sibling WAR may share the cache, and has a Quote class of its own.
    cache.clear();
    Quotes.Quote first = quotes.quote();
    boolean cached =
        first.equals(quotes.quote())
            && cache.iterator().hasNext()
            && cache == manager.getCache("quotes");
    response
        .getWriter()
        .print(
            (cached ? "bound " : "not cached, bound ")
                + cache.getConfiguration(SatsumaConfiguration.class).getMaximumSize()
                + (provider.getCacheManager() == cache.getCacheManager()
                    ? " in the WAR's default manager"
                    : ""));
  }
}
