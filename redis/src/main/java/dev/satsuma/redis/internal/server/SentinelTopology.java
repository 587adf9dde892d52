package dev.satsuma.redis.internal.server;

import io.lettuce.core.protocol.CommandType;
import java.util.Set;

/**
 * The master that the Sentinels name. They are asked on every heartbeat: a demoted master goes on
 * answering for a while, and so gives no sign of a failover itself.
 */
final class SentinelTopology implements Topology {
  private final TopologyClient sentinels;
  private final String name;
  private volatile Address master;

  SentinelTopology(TopologyClient sentinels, String name) throws Failure {
    this.sentinels = sentinels;
    this.name = name;
    this.master = sentinels.ask(this::askForMaster);
  }

  private Address askForMaster(Connection sentinel, Address address) throws Failure {
    Reply reply = sentinel.ask(CommandType.SENTINEL, "GET-MASTER-ADDR-BY-NAME", name);
    if (reply.items().isEmpty()) {
      throw new Failure(Failure.Kind.REFUSED, "the Sentinel knows no master \"" + name + '"');
    }
    return new Address(reply.at(0).text(), Integer.parseInt(reply.at(1).text()));
  }

  @Override
  public Address masterOf(String key) {
    return master;
  }

  @Override
  public Set<Address> masters() {
    return Set.of(master);
  }

  @Override
  public boolean refresh() throws Failure {
    Address before = master;
    Address now = sentinels.ask(this::askForMaster);
    master = now;
    return !now.equals(before);
  }
}
