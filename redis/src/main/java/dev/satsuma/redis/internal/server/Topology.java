package dev.satsuma.redis.internal.server;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which master has which key. */
interface Topology {
  /** A deployment that has not been reached yet. */
  Topology UNKNOWN =
      new Topology() {
        @Override
        public @Nullable Address masterOf(String key) {
          return null;
        }

        @Override
        public Set<Address> masters() {
          return Set.of();
        }
      };

  /** Returns the master of a key, or null if none is known. */
  @Nullable Address masterOf(String key);

  Set<Address> masters();

  /** Asks the deployment again, one thread at a time, and returns whether anything has changed. */
  @CanIgnoreReturnValue
  default boolean refresh() throws Failure {
    return false;
  }

  /** Notes a Cluster's word that a slot has another master. */
  default void moved(int slot, Address master) {}

  /** Finds out what kind of deployment the endpoint names. */
  static Topology discover(Connector connector, Endpoint endpoint) throws Failure {
    Location location = endpoint.location();
    String master = location.master();
    if (master != null) {
      return new SentinelTopology(
          new TopologyClient(connector, endpoint::sentinelLogin, location.seeds()), master);
    }
    var client = new TopologyClient(connector, connector::login, location.seeds());
    String mode = client.ask((server, address) -> server.ask(CommandType.HELLO, 3)).field("mode");
    if (mode.equals("cluster")) {
      return new ClusterTopology(client);
    }
    client.disconnect();
    List<Address> seeds = location.seeds();
    if (mode.equals("sentinel")) {
      throw new Failure(
          Failure.Kind.REFUSED, "it is a Sentinel; write redis-sentinel://host:port#master");
    } else if (seeds.size() > 1) {
      throw new Failure(Failure.Kind.REFUSED, "it is not a Cluster, so name one server only");
    }
    return new Standalone(seeds.get(0));
  }

  /** One server that never changes its address. */
  record Standalone(Address address) implements Topology {
    @Override
    public Address masterOf(String key) {
      return address;
    }

    @Override
    public Set<Address> masters() {
      return Set.of(address);
    }
  }
}
