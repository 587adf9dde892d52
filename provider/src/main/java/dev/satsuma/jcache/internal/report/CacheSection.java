package dev.satsuma.jcache.internal.report;

import static dev.satsuma.jcache.internal.report.Text.count;
import static dev.satsuma.jcache.internal.report.Text.escape;
import static dev.satsuma.jcache.internal.report.Text.percent;
import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.CacheStats;
import dev.satsuma.cache.Eviction;
import dev.satsuma.jcache.SatsumaCacheMXBean;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.report.Estimates.Point;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What the report says of one cache.
 *
 * @param estimates null if the cache has none
 */
public record CacheSection(
    String name,
    SatsumaConfiguration<?, ?> configuration,
    SatsumaCacheMXBean bean,
    CacheStats stats,
    @Nullable Estimates estimates) {

  /** Returns one sentence on the cache's bound, or on why there is nothing to say yet. */
  public String advice() {
    if (estimates != null) {
      return new Advice(estimates, eviction(), Bound.of(configuration)).sentence();
    } else if (configuration.isSizing()) {
      return "There is no estimate yet: this cache has not seen enough lookups, unless the log"
          + " gives another reason.";
    } else if (configuration.getShared() != null) {
      return "A shared cache has no estimates, as its server decides what it keeps.";
    } else if (configuration.getOffHeap() != null || configuration.getDisk() != null) {
      return "A tiered cache has no estimates, as its lower tiers decide what it keeps.";
    }
    return bean.getMaximum() < 0
        ? "This cache is unbounded: give it a bound and the option sizing to see what it needs."
        : "Add the option sizing to see what other bounds would hit.";
  }

  private Eviction eviction() {
    return requireNonNullElse(configuration.getEviction(), Eviction.LRU);
  }

  String html(String id) {
    Bound bound = Bound.of(configuration);
    StringBuilder html = new StringBuilder();
    html.append("<section id=\"" + id + "\">\n<h2>" + escape(name) + "</h2>\n")
        .append("<p class=\"" + (estimates == null ? "note" : "advice") + "\">")
        .append(escape(advice()) + "</p>\n");
    if (estimates != null) {
      html.append("<div class=\"curves\">\n<figure>\n")
          .append(new Chart(estimates).draw(eviction(), bound))
          .append("<figcaption>Estimated hit rate by " + bound.option + ".")
          .append(" The dot is this cache.</figcaption>\n</figure>\n")
          .append(table(estimates, bound))
          .append("</div>\n");
    }
    return html.append(counts(bound))
        .append("<p><code>" + escape(bean.getSettings()) + "</code></p>\n</section>\n")
        .toString();
  }

  private static String table(Estimates estimates, Bound bound) {
    StringBuilder html = new StringBuilder("<table>\n<tr><th>" + bound.option + "</th>");
    for (Eviction eviction : Eviction.values()) {
      String policy = Text.name(eviction);
      html.append("<th><span class=\"key " + policy + "\"></span>" + policy + "</th>");
    }
    html.append("</tr>\n");
    for (Point point : estimates.roundPoints()) {
      html.append(point.multiple() == 1 ? "<tr class=\"present\">" : "<tr>")
          .append("<td>" + bound.format(point.maximum()) + "</td>");
      for (Eviction eviction : Eviction.values()) {
        html.append("<td>" + percent(point.hitRate(eviction)) + "</td>");
      }
      html.append("</tr>\n");
    }
    return html.append("</table>\n").toString();
  }

  private String counts(Bound bound) {
    StringBuilder html = new StringBuilder("<dl>\n").append(item("Entries", count(bean.getSize())));
    if (bound != Bound.SIZE) {
      html.append(item(bound == Bound.BYTES ? "Bytes" : "Weight", bound.format(bean.getWeight())));
    }
    if (!configuration.isStatisticsEnabled()) {
      return html + "</dl>\n<p class=\"note\">Add the option statistics for more counts.</p>\n";
    }
    html.append(item("Hit rate", stats.requestCount() == 0 ? "none yet" : percent(stats.hitRate())))
        .append(item("Hits", count(stats.hitCount())))
        .append(item("Misses", count(stats.missCount())))
        .append(item("Evicted", count(bean.getSizeEvictionCount())))
        .append(item("Expired", count(bean.getExpiredCount())));
    if (stats.loadCount() > 0) {
      html.append(item("Loads", count(bean.getLoadSuccessCount())))
          .append(item("Failed loads", count(bean.getLoadFailureCount())))
          .append(
              item(
                  "Mean load",
                  String.format(Locale.ROOT, "%,.1f &micro;s", bean.getAverageLoadTime())));
    }
    return html.append("</dl>\n").toString();
  }

  private static String item(String label, String value) {
    return "<div><dt>" + label + "</dt><dd>" + value + "</dd></div>\n";
  }
}
