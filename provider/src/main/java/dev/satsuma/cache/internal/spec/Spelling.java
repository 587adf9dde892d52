package dev.satsuma.cache.internal.spec;

import java.util.Locale;

/** Tells how far a name that a user wrote is from one that they may have meant. */
public final class Spelling {
  private Spelling() {}

  /** Returns whether two different names are as close as a slip of the hand would make them. */
  public static boolean isNearMiss(String written, String meant) {
    int allowed = Math.min(written.length(), meant.length()) / 4;
    // Names such as shard1 and shard2 are numbered on purpose.
    boolean numbered = written.replaceAll("\\d", "").equals(meant.replaceAll("\\d", ""));
    return !numbered
        && Math.abs(written.length() - meant.length()) <= 2
        && distance(fold(written), fold(meant)) <= Math.min(2, allowed);
  }

  /** Drops the differences between {@code maximumSize}, {@code maximum-size} and the like. */
  static String fold(String name) {
    return name.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
  }

  /** Counts the insertions, deletions, replacements and swaps of neighbours between two names. */
  static int distance(String a, String b) {
    int[] twoAbove = new int[b.length() + 1];
    int[] above = new int[b.length() + 1];
    for (int j = 0; j < above.length; j++) {
      above[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      int[] row = new int[above.length];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replaced = above[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        row[j] = Math.min(replaced, Math.min(above[j], row[j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
        }
      }
      twoAbove = above;
      above = row;
    }
    return above[b.length()];
  }
}
