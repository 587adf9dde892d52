package dev.satsuma.cache.internal;

import com.google.errorprone.annotations.CanIgnoreReturnValue;

/**
 * Makes user code that recurses through a cache overflow its stack before a key is claimed, and not
 * while the claim is being released or a segment is locked.
 *
 * <p>Java cannot ask how much stack is left, so the guard uses some and gives it back. That costs
 * time, so it is done only where the thread's claims are nested.
 */
public final class StackGuard {
  /** A probing frame takes about 100 bytes. The deep probe leaves room even to load a class. */
  private static final int SHALLOW_PROBE = 16;

  private static final int DEEP_PROBE = 192;

  /** Claims that are nested this deeply are taken for a recursion. */
  private static final int RECURSION = 8;

  /** An array, so that an idle thread refers to none of our classes. */
  private static final ThreadLocal<int[]> NESTING = ThreadLocal.withInitial(() -> new int[1]);

  static {
    // A recursion first ends a claim at its deepest point, where no class could be loaded.
    ClaimScope.of(new NoClaim()).close();
  }

  private final int[] nesting;
  private boolean exited;

  private StackGuard(int[] nesting) {
    this.nesting = nesting;
  }

  /**
   * Enters a call that will claim keys. The same thread must {@link #exit}.
   *
   * @throws StackOverflowError if the call is nested, and too little stack is left to end it
   */
  public static StackGuard enter() {
    int[] nesting = NESTING.get();
    if (nesting[0] > 0) {
      probe(nesting[0] < RECURSION ? SHALLOW_PROBE : DEEP_PROBE, 1, 2, 3, 4, 5, 6, 7, 8);
    }
    StackGuard guard = new StackGuard(nesting);
    nesting[0]++;
    return guard;
  }

  /** Overflows the stack now, unless enough is left for work that must not be cut short. */
  public static void requireRoom() {
    probe(DEEP_PROBE, 1, 2, 3, 4, 5, 6, 7, 8);
  }

  /** Returns whether enough stack is left for work that must not be cut short. */
  public static boolean hasRoom() {
    try {
      requireRoom();
      return true;
    } catch (StackOverflowError e) {
      return false;
    }
  }

  /** Returns whether this thread's calls are nested so deeply that they look like a recursion. */
  public static boolean isRecursing() {
    return NESTING.get()[0] >= RECURSION;
  }

  /** Leaves the call. It does nothing the second time. */
  public void exit() {
    if (!exited) {
      exited = true;
      nesting[0]--;
    }
  }

  /** Each argument is needed after the call, so a compiler must keep it in the frame. */
  @CanIgnoreReturnValue
  private static long probe(
      int frames, long a, long b, long c, long d, long e, long f, long g, long h) {
    if (frames == 0) {
      return a;
    }
    long below = probe(frames - 1, b + 1, c + 1, d + 1, e + 1, f + 1, g + 1, h + 1, a + 1);
    return ((((below ^ a) * b ^ c) * d ^ e) * f ^ g) * h;
  }

  private static final class NoClaim implements KeyClaim {
    @Override
    public void release() {}

    @Override
    public void resumeWaiters() {}

    @Override
    public void notifyListeners() {}
  }
}
