package dev.satsuma.examples.tomcat;

import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Asks twice for a greeting before it is ready; the two calls share one run. */
@WebServlet("/greet")
public class GreetingServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  @Inject transient Greetings greetings;

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String name = request.getParameter("name");
    var ready = new CompletableFuture<Boolean>();
    var first = greetings.greet(name, ready);
    var second = greetings.greet(name, ready);
    ready.complete(true);
    response.setContentType("text/plain;charset=UTF-8");
    response.getWriter().print(first.join().number() + " " + second.join().number());
  }
}
