package dev.satsuma.jcache.internal.report;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.text.NumberFormat;
import java.util.Locale;

/** What a cache's bound measures. */
enum Bound {
  SIZE("maximumSize"),
  WEIGHT("maximumWeight"),
  BYTES("maximumBytes");

  private static final String[] UNITS = {"KB", "MB", "GB", "TB"};

  final String option;

  Bound(String option) {
    this.option = option;
  }

  static Bound of(SatsumaConfiguration<?, ?> configuration) {
    if (configuration.getMaximumBytes() != null) {
      return BYTES;
    }
    return configuration.getMaximumWeight() != null ? WEIGHT : SIZE;
  }

  /** Shows an amount in the few characters that an axis has room for. */
  String abbreviate(long amount) {
    if (this == BYTES || amount < 100_000) {
      return format(amount);
    }
    NumberFormat compact =
        NumberFormat.getCompactNumberInstance(Locale.US, NumberFormat.Style.SHORT);
    compact.setMaximumFractionDigits(1);
    return compact.format(amount);
  }

  /** Shows an amount. Bytes come in the units of a spec, which are powers of 1,024. */
  String format(long amount) {
    if (this != BYTES || amount < 1024) {
      return Text.count(amount);
    }
    int unit = Math.min(UNITS.length, (63 - Long.numberOfLeadingZeros(amount)) / 10);
    String number = String.format(Locale.ROOT, "%.1f", Math.scalb((double) amount, -10 * unit));
    return number.replace(".0", "") + " " + UNITS[unit - 1];
  }
}
