package dev.satsuma.examples.jakartaee.probe;

import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Runs the method that a path such as {@code /probe/transactions/rollback} names. */
@WebServlet("/probe/*")
@SuppressWarnings("serial")
public class ProbeServlet extends HttpServlet {
  @Inject TransactionProbes transactions;
  @Inject ContainerProbes container;

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String[] path = request.getPathInfo().split("/", -1);
    Object probes = path[1].equals("transactions") ? transactions : container;
    try {
      response.getWriter().print(probes.getClass().getMethod(path[2]).invoke(probes));
    } catch (ReflectiveOperationException e) {
      e.printStackTrace(response.getWriter());
    }
  }
}
