package dev.satsuma.examples.jakartaee;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.transaction.Transactional;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** Reads one price, and changes several at once. */
@Path("prices")
@Produces(MediaType.TEXT_PLAIN)
@RequestScoped
public class PriceResource {
  @Inject Prices prices;
  @Inject Reads reads;

  @GET
  @Path("{name}")
  public String find(@PathParam("name") String name) {
    return prices.find(name) + " (database reads: " + reads.count() + ")";
  }

  /** Sets all of a list such as {@code tea=300,jam=450}, or none if one of them is bad. */
  @PUT
  @Path("{list}")
  @Transactional
  public String set(@PathParam("list") String list) {
    for (String change : list.split(",", -1)) {
      if (!change.matches("\\w+=\\d{1,9}")) {
        throw new BadRequestException("Not a price: " + change);
      }
      String[] parts = change.split("=", 2);
      prices.set(parts[0], Integer.parseInt(parts[1]));
    }
    return "committed";
  }
}
