package dev.satsuma.benchmarks.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Collections;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The speed that Satsuma aims for: a multiple of a peer's.
 *
 * @param peer the peer's name, or null for whichever is fastest
 */
public record Goal(double multiple, @Nullable String peer) {
  public static Goal overFastest(double multiple) {
    return new Goal(multiple, null);
  }

  /** Judges Satsuma's speed over each peer's, by the peer's name. */
  String judge(Map<String, Double> ratios) {
    double ratio =
        peer == null ? Collections.min(ratios.values()) : requireNonNull(ratios.get(peer));
    return Text.decimals(multiple, multiple % 1 == 0 ? 0 : 1)
        + "× "
        + requireNonNullElse(peer, "the fastest")
        + ": "
        + Text.verdict(ratio >= multiple);
  }
}
