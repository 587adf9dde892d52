package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.cache.Api;
import java.util.List;

/** The parts, in the order in which they run. */
public final class Parts {
  public static final List<Part> ALL =
      List.of(
          new SpeedPart(Api.JCACHE),
          new SpeedPart(Api.NATIVE),
          new StatisticsPart(),
          new CacheResultPart(),
          new ByValuePart(),
          new SizeOfPart(),
          new LatencyPart(),
          new GrowthPart(),
          new TracePart(),
          new MemoryPart(),
          new SizingPart(),
          new SizingSpeedPart(),
          new TiersPart(),
          new SharedPart(false),
          new SharedPart(true),
          new InvalidationPart());

  private Parts() {}
}
