package dev.satsuma.cache.internal.concurrent;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * An exact counter to which a busy thread adds without an atomic instruction. Such an instruction
 * waits for the loads before it, and so keeps one hit's cache misses from overlapping the next's.
 *
 * <p>A thread that adds often takes the cell that its id points to, and is that cell's only writer
 * until it ends. All other threads share a {@link LongAdder}, so a quiet counter has no cells.
 */
public final class ThreadCounter {
  private static final int CELLS = 256;
  private static final int ADDITIONS_PER_ATTEMPT = 4096;
  private static final @Nullable Cell[] NO_CELLS = new Cell[1];
  private static final VarHandle TABLE = handle(ThreadCounter.class, "cells", Cell[].class);
  private static final VarHandle COUNT = handle(Cell.class, "count", long.class);

  private final LongAdder shared = new LongAdder();

  /** Copied on write. */
  private volatile @Nullable Cell[] cells = NO_CELLS;

  public void add(long amount) {
    Thread thread = Thread.currentThread();
    @Nullable Cell[] table = cells;
    Cell cell = table[(int) thread.getId() & (table.length - 1)];
    if (cell != null && cell.refersTo(thread)) {
      COUNT.setOpaque(cell, cell.count + amount);
    } else {
      addShared(amount);
    }
  }

  private void addShared(long amount) {
    shared.add(amount);
    if (ThreadLocalRandom.current().nextInt(ADDITIONS_PER_ATTEMPT) == 0) {
      tryTakeCell(Thread.currentThread());
    }
  }

  private void tryTakeCell(Thread thread) {
    @Nullable Cell[] table = cells;
    int index = (int) thread.getId() & (CELLS - 1);
    Cell old = index < table.length ? table[index] : null;
    if (old == null || old.isAbandoned()) {
      @Nullable Cell[] next = Arrays.copyOf(table, CELLS);
      next[index] = new Cell(thread, old == null ? 0 : (long) COUNT.getOpaque(old));
      TABLE.compareAndSet(this, table, next);
    }
  }

  /** Returns the total, which includes every addition that happened before the call. */
  public long sum() {
    long sum = shared.sum();
    for (Cell cell : cells) {
      sum += cell == null ? 0 : (long) COUNT.getOpaque(cell);
    }
    return sum;
  }

  private static VarHandle handle(Class<?> owner, String field, Class<?> type) {
    try {
      return MethodHandles.lookup().findVarHandle(owner, field, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(owner.getSimpleName() + "." + field, e);
    }
  }

  /** It holds its thread weakly, as a thread that has ended still refers to a class loader. */
  @SuppressWarnings({"unused", "MultiVariableDeclaration"}) // The count has its own cache line.
  private static final class Cell extends WeakReference<Thread> {
    private long before1, before2, before3, before4;
    long count;
    private long after1, after2, after3, after4, after5, after6, after7;

    Cell(Thread owner, long count) {
      super(owner);
      this.count = count;
    }

    /** Seeing that a thread has ended also shows all that it wrote. */
    boolean isAbandoned() {
      Thread owner = get();
      return owner == null || !owner.isAlive();
    }
  }
}
