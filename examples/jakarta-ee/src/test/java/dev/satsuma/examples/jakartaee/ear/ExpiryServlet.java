package dev.satsuma.examples.jakartaee.ear;

import dev.satsuma.examples.jakartaee.probe.Backend;
import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import javax.cache.CacheManager;

/** Says what a listener in the EAR's library saw when an idle cache's entry expired. */
@WebServlet("/expiry")
@SuppressWarnings("serial")
public class ExpiryServlet extends HttpServlet {
  @Inject CacheManager manager;
  @Inject Backend.Journal journal;

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    manager.getCache("brief").put("key", "value");
    try {
      response.getWriter().print(journal.next());
    } catch (InterruptedException e) {
      throw new IOException(e);
    }
  }
}
