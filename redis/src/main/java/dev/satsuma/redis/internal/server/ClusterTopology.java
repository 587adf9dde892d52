package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.DEBUG;

import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.protocol.CommandType;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The masters of a Redis Cluster's slots. */
final class ClusterTopology implements Topology {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final TopologyClient client;
  private final AtomicReferenceArray<@Nullable Address> routes =
      new AtomicReferenceArray<>(SlotHash.SLOT_COUNT);

  /** The last full answer. Redirections change only the routes, so a refresh sees every move. */
  private @Nullable Address[] reported = new Address[0];

  private volatile Set<Address> masters = Set.of();

  ClusterTopology(TopologyClient client) throws Failure {
    this.client = client;
    refresh();
  }

  @Override
  public @Nullable Address masterOf(String key) {
    return routes.get(SlotHash.getSlot(key));
  }

  @Override
  public Set<Address> masters() {
    return masters;
  }

  @Override
  public void moved(int slot, Address master) {
    routes.set(slot, master);
  }

  @Override
  public boolean refresh() throws Failure {
    Set<Address> servers = new LinkedHashSet<>();
    @Nullable Address[] owners =
        client.ask((server, address) -> askForOwners(server, address, servers));
    client.setOtherServers(servers);
    if (Arrays.equals(owners, reported)) {
      return false;
    }
    Set<Address> found = new HashSet<>();
    for (int slot = 0; slot < owners.length; slot++) {
      Address owner = owners[slot];
      routes.set(slot, owner);
      if (owner != null) {
        found.add(owner);
      }
    }
    reported = owners;
    masters = Set.copyOf(found);
    return true;
  }

  private static @Nullable Address[] askForOwners(
      Connection server, Address source, Set<Address> servers) throws Failure {
    checkClusterIsUp(server);
    @Nullable Address[] owners = new Address[SlotHash.SLOT_COUNT];
    for (Reply range : server.ask(CommandType.CLUSTER, "SLOTS").items()) {
      List<Address> masterFirst =
          range.items().stream()
              .skip(2)
              .map(each -> Address.announced(each.at(0).text(), (int) each.at(1).number(), source))
              .toList();
      Arrays.fill(
          owners, (int) range.at(0).number(), (int) range.at(1).number() + 1, masterFirst.get(0));
      servers.addAll(masterFirst);
    }
    return owners;
  }

  /** A server that is cut off from the rest says so here, and its map is not to be believed. */
  private static void checkClusterIsUp(Connection server) throws Failure {
    String info;
    try {
      info = server.ask(CommandType.CLUSTER, "INFO").text();
    } catch (Failure e) {
      LOG.log(
          DEBUG,
          "Taking the Cluster to be up, as CLUSTER INFO is refused: {0}",
          e.reasonIfRefused());
      return;
    }
    if (!info.contains("cluster_state:ok")) {
      throw new Failure(Failure.Kind.NOT_READY, "it says that the Cluster is down");
    }
  }
}
