package dev.satsuma.benchmarks.part;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Redis;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.report.Text;
import dev.satsuma.benchmarks.workload.SharedBenchmark;
import dev.satsuma.benchmarks.workload.SharedBenchmark.Place;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A shared cache beside a local one and Redisson's, with orders or strings as values. */
record SharedPart(boolean orders) implements Part {
  private enum Call {
    LOCAL_HIT("Satsuma local", "get", Place.LOCAL),
    NEAR_HIT("Satsuma near", "get", Place.NEAR),
    FAR_GET("Satsuma far", "get", Place.FAR),
    REDISSON_GET("Redisson", "get", Place.REDISSON),
    PUT("Satsuma shared", "put", Place.NEAR),
    REDISSON_PUT("Redisson", "put", Place.REDISSON);

    final String contender;
    final String method;
    final Place place;

    Call(String contender, String method, Place place) {
      this.contender = contender;
      this.method = method;
      this.place = place;
    }
  }

  static @Nullable String lacksRedis() {
    return Redis.isInstalled() ? null : "redis-server on the PATH";
  }

  @Override
  public String name() {
    return orders ? "shared-orders" : "shared-strings";
  }

  @Override
  public @Nullable String lacks(@Nullable Path traces) {
    return lacksRedis();
  }

  private Cell cell(Call call) {
    return new Cell(name() + "-" + call.method, Api.JCACHE.id(), 1, call.contender);
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    return Stream.of(Call.values()).map(call -> trial(call, effort)).toList();
  }

  private Trial trial(Call call, Effort effort) {
    return new JmhTrial(
        cell(call),
        2,
        // A call that waits for Redis is made so seldom that it takes long to be compiled.
        call == Call.LOCAL_HIT || call == Call.NEAR_HIT ? 5 : 12,
        SharedBenchmark.class,
        call.method,
        Map.of("place", call.place.name(), "orders", "" + orders, "size", "" + effort.size(1024)));
  }

  @Override
  public void report(Results results, Section section) {
    section.add(
        Text.table(
            List.of(
                List.of(
                    orders ? "Orders" : "Strings", "µs", "Compared with", "µs", "Times as fast"),
                row(results, "Near hit", Call.NEAR_HIT, "a local hit", Call.LOCAL_HIT),
                row(results, "Near hit", Call.NEAR_HIT, "Redisson's `get`", Call.REDISSON_GET),
                row(results, "Far `get`", Call.FAR_GET, "Redisson's `get`", Call.REDISSON_GET),
                row(results, "`put`", Call.PUT, "Redisson's `put`", Call.REDISSON_PUT))));
  }

  private List<String> row(Results results, String label, Call own, String otherLabel, Call other) {
    Figure time = micros(results, own);
    Figure otherTime = micros(results, other);
    double ratio = otherTime.median() / time.median();
    return List.of(
        label, Text.withSpread(time), otherLabel, Text.withSpread(otherTime), Text.number(ratio));
  }

  private Figure micros(Results results, Call call) {
    Figure speed = requireNonNull(results.figure(cell(call), JmhTrial.SPEED));
    return new Figure(1 / speed.median(), 1 / speed.max(), 1 / speed.min());
  }
}
