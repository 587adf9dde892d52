package dev.satsuma.cache.internal.claim;

import dev.satsuma.cache.internal.table.Table;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** One segment's claims, at most one for each key. Every method needs the segment's lock. */
public final class ClaimTable {
  /** A reload may never end, so only this many may outlive their entries. */
  private static final int MOST_ORPHANS = 1024;

  private final Table<Claim> table;

  /** The refreshes whose entries have expired, oldest first. */
  private final Set<Claim> orphans = new LinkedHashSet<>();

  public ClaimTable(boolean byIdentity) {
    this.table = new Table<>(0, byIdentity);
  }

  public boolean isEmpty() {
    return table.size() == 0;
  }

  public @Nullable Claim find(int hash, Object key) {
    return isEmpty() ? null : table.find(hash, key);
  }

  /**
   * Enters a claim.
   *
   * @param present the key's load or refresh, which an exclusive claim sets aside and another ends
   */
  public void add(Claim claim, @Nullable Claim present) {
    if (present != null && claim.isExclusive()) {
      table.replace(present, claim);
      present.state = Claim.State.SUSPENDED;
      claim.suspended = present;
      return;
    } else if (present != null) {
      withdraw(present);
    }
    table.add(claim);
  }

  /**
   * Enters a load in place of one that readers may not join, as an {@code invalidateIf} has
   * overlapped it. The key's oldest such load may still store its value. Otherwise a key would
   * never be stored while invalidations of other keys came faster than its source answers.
   */
  public void overtake(LoadClaim claim, Claim present) {
    Claim earlier = present.suspended;
    table.replace(present, claim);
    present.state = Claim.State.SUSPENDED;
    present.suspended = null;
    if (earlier == null || earlier.hasEndedLocked()) {
      claim.suspended = present;
    } else {
      claim.suspended = earlier;
      withdraw(present);
    }
  }

  /** Returns whether a later load of the key, and nothing else, has taken this load's place. */
  public boolean isOvertaken(LoadClaim claim, Object key) {
    return claim.state == Claim.State.SUSPENDED && find(claim.hash, key) instanceof LoadClaim;
  }

  /** Ends a claim, and the one that it has set aside. */
  public void withdraw(Claim claim) {
    if (claim.state == Claim.State.ENDED) {
      return;
    } else if (claim.state == Claim.State.STANDING) {
      table.remove(claim);
    }
    claim.state = Claim.State.ENDED;
    if (!orphans.isEmpty()) {
      orphans.remove(claim);
    }
    claim.endedLocked();
    if (claim.suspended != null) {
      withdraw(claim.suspended);
    }
  }

  /** Ends an exclusive claim that changed nothing, so that what it set aside may go on. */
  public void withdrawUnchanged(Claim exclusive) {
    Claim load = exclusive.suspended;
    if (load != null && load.state == Claim.State.SUSPENDED) {
      table.replace(exclusive, load);
      load.state = Claim.State.STANDING;
      exclusive.state = Claim.State.ENDED;
    } else {
      withdraw(exclusive);
    }
  }

  /** Lets a running refresh stand although its entry has expired. */
  public void orphan(LoadClaim refresh) {
    orphans.add(refresh);
    if (orphans.size() > MOST_ORPHANS) {
      withdraw(orphans.iterator().next());
    }
  }

  public List<Claim> exclusiveClaims() {
    return table.snapshot().stream().filter(Claim::isExclusive).toList();
  }

  /** Ends every load and refresh. */
  public void withdrawLoads() {
    loads().forEach(this::withdraw);
  }

  /** Has every load and refresh apply the test to its result. */
  public void filterLoads(BiPredicate<Object, Object> test) {
    for (LoadClaim load : loads()) {
      load.filter = InvalidationFilter.add(load.filter, test);
    }
  }

  private List<LoadClaim> loads() {
    List<LoadClaim> loads = new ArrayList<>();
    for (Claim first : table.snapshot()) {
      for (Claim claim = first; claim != null; claim = claim.suspended) {
        if (claim instanceof LoadClaim load) {
          loads.add(load);
        }
      }
    }
    return loads;
  }
}
