package dev.satsuma.jcache.internal.report;

import static dev.satsuma.jcache.internal.report.Text.escape;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** The page on a manager's caches. It needs nothing but itself, and tells a browser so. */
final class Report {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>Satsuma cache report</title>
      <style>
      :root { color-scheme: light dark; --page: #f6f5f2; --card: #fff; --text: #1f2328;
        --faint: #5c636b; --line: #dcdad5; --lru: #1f63b5; --adaptive: #c24e00; }
      @media (prefers-color-scheme: dark) {
        :root { --page: #15171a; --card: #1f2226; --text: #e7e9ec; --faint: #a0a7b0;
          --line: #3a3f46; --lru: #72b1ff; --adaptive: #ffa257; }
      }
      body { max-width: 52rem; margin: 0 auto; padding: 1rem; background: var(--page);
        color: var(--text); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
      h1, h2 { margin: 0; line-height: 1.25; }
      a { color: var(--lru); }
      section { margin: 1rem 0; padding: 1rem 1rem 0.25rem; background: var(--card);
        border: 1px solid var(--line); border-radius: 0.5rem; }
      .note, dt, figcaption, code { color: var(--faint); }
      dt, figcaption, code { font-size: 0.85rem; }
      .advice { padding-left: 0.75rem; border-left: 4px solid var(--text); font-weight: 600; }
      .curves { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: center; }
      figure { flex: 3 1 20rem; margin: 0; }
      svg text { fill: var(--faint); font-size: 13px; }
      .grid { stroke: var(--line); }
      polyline { fill: none; stroke: currentColor; stroke-width: 2.5; stroke-linejoin: round; }
      circle { fill: var(--text); stroke: var(--card); stroke-width: 2; }
      .lru { color: var(--lru); }
      .adaptive { color: var(--adaptive); stroke-dasharray: 7 4; }
      .key { display: inline-block; width: 1.1rem; margin-right: 0.3rem; vertical-align: middle;
        border-top: 3px solid; }
      .key.adaptive { border-top-style: dashed; }
      table { flex: 1 1 16rem; border-collapse: collapse; font-size: 0.9rem;
        font-variant-numeric: tabular-nums; }
      th, td { padding: 0.3rem 0.4rem; border-bottom: 1px solid var(--line); text-align: right;
        white-space: nowrap; }
      .present { background: var(--page); font-weight: 600; }
      dl { display: flex; flex-wrap: wrap; gap: 0.5rem 1.5rem; }
      dd { margin: 0; }
      h2 { font-size: 1.25rem; }
      @media (max-width: 30rem) {
        body { padding: 0.5rem; }
        section { padding: 0.75rem 0.5rem 0; }
        table { font-size: 0.8rem; }
        svg text { font-size: 15px; }
      }
      </style>
      </head>
      <body>
      <h1>Satsuma cache report</h1>
      """;

  private Report() {}

  /** Returns the page. The manager's name must hold no password. */
  static String html(String manager, Instant time, List<CacheSection> caches) {
    StringBuilder html = new StringBuilder(HEAD);
    html.append("<p class=\"note\">" + escape(manager) + " at ")
        .append(time.truncatedTo(ChronoUnit.SECONDS))
        .append(caches.isEmpty() ? ". No cache is open.</p>\n" : "</p>\n");
    if (caches.size() > 1) {
      html.append("<ul>\n");
      for (int i = 0; i < caches.size(); i++) {
        CacheSection cache = caches.get(i);
        html.append("<li><a href=\"#" + id(i) + "\">" + escape(cache.name()) + "</a>")
            .append(cache.estimates() == null ? "" : " &ndash; " + escape(cache.advice()))
            .append("</li>\n");
      }
      html.append("</ul>\n");
    }
    for (int i = 0; i < caches.size(); i++) {
      html.append(caches.get(i).html(id(i)));
    }
    return html.append("</body>\n</html>\n").toString();
  }

  private static String id(int index) {
    return "cache-" + (index + 1);
  }
}
