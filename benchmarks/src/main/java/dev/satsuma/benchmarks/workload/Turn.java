package dev.satsuma.benchmarks.workload;

import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * A thread's place in a cycle of keys. The threads start evenly apart.
 *
 * <p>A benchmark extends this with a tear-down that the first thread runs. If shared state has its
 * own, JMH makes the other threads sleep for a second, which would add minutes to a whole run.
 */
@State(Scope.Thread)
public class Turn {
  /** The length of the cycle. */
  static final int KEYS = 1024;

  private int position;

  @Setup
  public void spread(ThreadParams thread) {
    position = KEYS * thread.getThreadIndex() / thread.getThreadCount();
  }

  int next() {
    return position++ & (KEYS - 1);
  }
}
