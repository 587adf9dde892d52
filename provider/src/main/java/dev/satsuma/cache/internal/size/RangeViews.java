package dev.satsuma.cache.internal.size;

import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the sorted sets that are a range of another, such as {@code TreeSet.headSet}. A range has
 * the class of a whole set, but counting or iterating over it compares elements with its ends.
 */
final class RangeViews {
  private RangeViews() {}

  /**
   * Returns whether reading the set would call the application's {@code compareTo}. A set with a
   * comparator cannot be told from its ranges without calling that, and is taken to be whole.
   */
  static boolean comparesApplicationObjects(NavigableSet<?> set) {
    if (set.comparator() != null) {
      return false;
    }
    // A whole set finds the probe at its first comparison. A range first compares it with an end,
    // and then either rules it out or goes on comparing.
    Probe probe = new Probe();
    boolean isWhole = set.contains(probe) && probe.comparisons == 1;
    return !isWhole && probe.met != null && !Planner.isJdk(probe.met.getClass());
  }

  /** Equal to everything. The JDK calls the {@code compareTo} of the object that is looked for. */
  @SuppressWarnings("ComparableType")
  private static final class Probe implements Comparable<Object> {
    int comparisons;
    @Nullable Object met;

    @Override
    public int compareTo(Object other) {
      comparisons++;
      met = other;
      return 0;
    }
  }
}
