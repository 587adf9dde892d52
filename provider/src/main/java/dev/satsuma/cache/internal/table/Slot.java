package dev.satsuma.cache.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** Whatever a {@link Table} holds under a key: an entry, a claim or a notice queue. */
public abstract class Slot {
  private static final VarHandle NEXT = handle(Slot.class, "next", Slot.class);

  /** Kept so that a slot can be found and removed even if its key is mutated or collected. */
  public final int hash;

  /** The key or, for an entry with a weak key, the reference to it. Set before publication. */
  Object key;

  volatile @Nullable Slot next;

  protected Slot(int hash, Object key) {
    this.hash = hash;
    this.key = key;
  }

  /** Returns the handle of a field of a slot in this package. */
  static VarHandle handle(Class<? extends Slot> owner, String field, Class<?> type) {
    try {
      return MethodHandles.lookup().findVarHandle(owner, field, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(owner.getSimpleName() + "." + field, e);
    }
  }

  /** Unlocking supplies the full fence, so a write need not wait for each link to reach memory. */
  final void setNextRelease(@Nullable Slot slot) {
    NEXT.setRelease(this, slot);
  }
}
