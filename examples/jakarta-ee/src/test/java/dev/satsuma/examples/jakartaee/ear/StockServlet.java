package dev.satsuma.examples.jakartaee.ear;

import dev.satsuma.examples.jakartaee.ear.ejb.Stock;
import dev.satsuma.jcache.SatsumaConfiguration;
import jakarta.ejb.EJB;
import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import javax.cache.CacheManager;

/** Says whether the shared EJB is cached in the manager that the WAR injects. */
@WebServlet("/stock")
@SuppressWarnings("serial")
public class StockServlet extends HttpServlet {
  @EJB Stock stock;
  @Inject CacheManager manager;

  @Override
  @SuppressWarnings("unchecked")
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String first = stock.count();
    response
        .getWriter()
        .print(
            (first.equals(stock.count()) ? "bound " : "not cached, bound ")
                + manager
                    .getCache("stock")
                    .getConfiguration(SatsumaConfiguration.class)
                    .getMaximumSize());
  }
}
