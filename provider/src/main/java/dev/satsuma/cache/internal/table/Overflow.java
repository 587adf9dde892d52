package dev.satsuma.cache.internal.table;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable treap of the slots that did not fit their chain. It is ordered by hash, then by the
 * key's class, then by {@code compareTo} where a class is comparable to itself.
 */
record Overflow(Slot slot, int priority, @Nullable Overflow left, @Nullable Overflow right) {
  private static final ClassValue<Boolean> SELF_COMPARABLE =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          for (Type declared : type.getGenericInterfaces()) {
            if (declared instanceof ParameterizedType generic
                && generic.getRawType() == Comparable.class) {
              return generic.getActualTypeArguments()[0] == type;
            }
          }
          return false;
        }
      };

  @Nullable Slot find(int hash, Object key) {
    int side = side(hash, key);
    if (side == 0 && (key == slot.key || key.equals(slot.key))) {
      return slot;
    }
    Slot found = side <= 0 && left != null ? left.find(hash, key) : null;
    return found == null && side >= 0 && right != null ? right.find(hash, key) : found;
  }

  static Overflow with(@Nullable Overflow tree, Slot added) {
    if (tree == null) {
      return new Overflow(added, ThreadLocalRandom.current().nextInt(), null, null);
    }
    int side = tree.side(added.hash, added.key);
    if (side == 0) {
      side = added.key.getClass().getName().compareTo(tree.slot.key.getClass().getName());
    }
    if (side < 0) {
      Overflow child = with(tree.left, added);
      return child.priority > tree.priority
          ? child.between(child.left, tree.between(child.right, tree.right))
          : tree.between(child, tree.right);
    }
    Overflow child = with(tree.right, added);
    return child.priority > tree.priority
        ? child.between(tree.between(tree.left, child.left), child.right)
        : tree.between(tree.left, child);
  }

  /** Returns the tree with {@code successor}, or nothing, in the place of {@code old}. */
  @Nullable Overflow replacing(Slot old, @Nullable Slot successor) {
    Overflow result;
    try {
      result = replacing(old, successor, true);
    } catch (RuntimeException brokenCompareTo) {
      result = this;
    }
    // A key that was mutated is not where its compareTo leads.
    return isThis(result) ? replacing(old, successor, false) : result;
  }

  private @Nullable Overflow replacing(Slot old, @Nullable Slot successor, boolean byKey) {
    if (slot == old) {
      return successor == null ? join(left, right) : new Overflow(successor, priority, left, right);
    }
    int side = byKey ? side(old.hash, old.key) : Integer.compare(old.hash, slot.hash);
    if (side <= 0 && left != null) {
      Overflow changed = left.replacing(old, successor, byKey);
      if (!left.isThis(changed)) {
        return between(changed, right);
      }
    }
    if (side >= 0 && right != null) {
      Overflow changed = right.replacing(old, successor, byKey);
      if (!right.isThis(changed)) {
        return between(left, changed);
      }
    }
    return this;
  }

  /** Visits the slots whose hashes lie from {@code first} to {@code last}. */
  static void forEach(@Nullable Overflow tree, int first, int last, Consumer<Slot> action) {
    if (tree == null) {
      return;
    }
    int hash = tree.slot.hash;
    if (first <= hash) {
      forEach(tree.left, first, last, action);
    }
    if (first <= hash && hash <= last) {
      action.accept(tree.slot);
    }
    if (hash <= last) {
      forEach(tree.right, first, last, action);
    }
  }

  private static @Nullable Overflow join(@Nullable Overflow low, @Nullable Overflow high) {
    if (low == null || high == null) {
      return low == null ? high : low;
    }
    return low.priority > high.priority
        ? low.between(low.left, join(low.right, high))
        : high.between(join(low, high.left), high.right);
  }

  /** Returns the side that an equal key must be on, or 0 if it could be here or on either. */
  @SuppressWarnings("unchecked") // Checked through SELF_COMPARABLE.
  private int side(int hash, Object key) {
    if (hash != slot.hash) {
      return Integer.compare(hash, slot.hash);
    }
    return key.getClass() == slot.key.getClass() && SELF_COMPARABLE.get(key.getClass())
        ? ((Comparable<Object>) key).compareTo(slot.key)
        : 0;
  }

  @SuppressWarnings("ReferenceEquality") // An unchanged subtree is the same object.
  private boolean isThis(@Nullable Overflow tree) {
    return tree == this;
  }

  private Overflow between(@Nullable Overflow low, @Nullable Overflow high) {
    return new Overflow(slot, priority, low, high);
  }
}
