package dev.satsuma.redis.internal.server;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Asks one of several servers about the topology, and turns to the next when that one fails. */
final class TopologyClient {
  private final Connector connector;
  private final Login.Source login;
  private final List<Address> seeds;
  private final List<Address> candidates;
  private @Nullable Connection connection;

  interface Query<T> {
    T run(Connection server, Address address) throws Failure;
  }

  TopologyClient(Connector connector, Login.Source login, List<Address> seeds) {
    this.connector = connector;
    this.login = login;
    this.seeds = seeds;
    this.candidates = new ArrayList<>(seeds);
  }

  <T> T ask(Query<T> query) throws Failure {
    var failures = new StringJoiner("; ");
    Failure.Kind kind = Failure.Kind.REFUSED;
    for (int i = 0; i < candidates.size(); i++) {
      Address address = candidates.get(0);
      try {
        if (connection == null) {
          connection = connector.connect(address, login.get(), 0);
        }
        return query.run(connection, address);
      } catch (Failure e) {
        kind = e.kind() == Failure.Kind.REFUSED ? kind : Failure.Kind.BROKEN;
        failures.add(candidates.size() == 1 ? e.reason() : address + ": " + e.reason());
        disconnect();
        candidates.add(candidates.remove(0));
      }
    }
    throw new Failure(kind, failures.toString());
  }

  /** Sets whom to turn to beside the seeds, which may all be gone one day. */
  void setOtherServers(Collection<Address> others) {
    Set<Address> all = new LinkedHashSet<>(List.of(candidates.get(0)));
    all.addAll(others);
    all.addAll(seeds);
    candidates.clear();
    candidates.addAll(all);
  }

  void disconnect() {
    if (connection != null) {
      connection.close();
      connection = null;
    }
  }
}
