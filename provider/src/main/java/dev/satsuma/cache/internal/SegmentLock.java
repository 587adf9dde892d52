package dev.satsuma.cache.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;

/**
 * A segment's lock. It is held briefly and never around user code, so it spins before it parks. It
 * is not reentrant, and no thread holds two.
 */
public final class SegmentLock {
  private static final int SPINS = Runtime.getRuntime().availableProcessors() > 1 ? 256 : 0;

  private final Sync sync = new Sync();

  public boolean tryLock() {
    return sync.tryAcquire(1);
  }

  public void lock() {
    for (int i = 0; i < SPINS; i++) {
      if ((i == 0 || !sync.isHeld()) && tryLock()) {
        return;
      }
      Thread.onSpinWait();
    }
    sync.acquire(1);
  }

  public void unlock() {
    sync.release(1);
  }

  private static final class Sync extends AbstractQueuedSynchronizer {
    private static final long serialVersionUID = 1;

    private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(int[].class);
    private static final int HELD = 15;

    /** One flag, alone on its cache line: its neighbours on the heap are read by other cores. */
    private final int[] flag = new int[2 * HELD + 1];

    boolean isHeld() {
      return (int) SLOT.getOpaque(flag, HELD) != 0;
    }

    @Override
    protected boolean tryAcquire(int unused) {
      return SLOT.compareAndSet(flag, HELD, 0, 1);
    }

    @Override
    protected boolean tryRelease(int unused) {
      SLOT.setVolatile(flag, HELD, 0);
      return true;
    }
  }
}
