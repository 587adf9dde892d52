package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.copy.Copiers;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks and copies what passes between a cache's callers and its store, and knows if it is open.
 */
public final class Boundary<K, V> {
  private final String name;
  private final Class<?> keyType;
  private final Class<?> valueType;
  private final Copier copier;
  private final boolean keysByIdentity;
  private volatile boolean closed;

  /** Stays false while the built-in copier has found every stored value immutable. */
  private volatile boolean copiesMayFail;

  public Boundary(String name, SatsumaConfiguration<K, V> configuration, Copier copier) {
    this.name = name;
    this.keyType = Checks.boxed(configuration.getKeyType());
    this.valueType = Checks.boxed(configuration.getValueType());
    this.copier = copier;
    this.keysByIdentity = configuration.isWeakKeys();
    this.copiesMayFail = configuration.isStoreByValue() && configuration.getCopierFactory() != null;
  }

  String name() {
    return name;
  }

  public boolean isClosed() {
    return closed;
  }

  void close() {
    closed = true;
  }

  public void checkOpen() {
    if (closed) {
      throw closedFailure();
    }
  }

  /** Keeps a loader or writer open for a call. The caller must release its scope afterwards. */
  void beginCall(ResourceScope scope) {
    if (closed || !scope.tryRetain()) {
      throw closedFailure();
    }
  }

  IllegalStateException closedFailure() {
    return new IllegalStateException("Cache \"" + name + "\" is closed");
  }

  /** Checks the start of an operation that may store the key or hand it to user code. */
  void checkKey(K key) {
    checkOpen();
    checkType(requireNonNull(key, "key"), keyType, "keys");
  }

  /**
   * Checks every key before any is used, and returns them in a list that the caller cannot change.
   */
  List<K> checkKeys(Set<? extends K> keys) {
    checkOpen();
    List<K> checked = new ArrayList<>(requireNonNull(keys, "keys"));
    checked.forEach(this::checkKey);
    return checked;
  }

  @CanIgnoreReturnValue
  V checkValue(V value) {
    checkType(requireNonNull(value, "value"), valueType, "values");
    return value;
  }

  private void checkType(Object object, Class<?> type, String role) {
    if (type != Object.class && object.getClass() != type && !type.isInstance(object)) {
      throw new ClassCastException(
          "Cache \""
              + name
              + "\" takes "
              + role
              + " of "
              + type.getTypeName()
              + ", not "
              + object.getClass().getTypeName());
    }
  }

  boolean copies() {
    return copier != Copiers.byReference();
  }

  public <T> T copy(T object) {
    return copier.copy(object);
  }

  <T> @Nullable T copyIfAny(@Nullable T object) {
    return object == null ? null : copier.copy(object);
  }

  /** Copies a value, if there is one, on its way into the store. */
  @Nullable V copyToStore(@Nullable V value) {
    V copy = copyIfAny(value);
    if (copy != value && !copiesMayFail) {
      copiesMayFail = true;
    }
    return copy;
  }

  /** Checks and copies a value that user code has produced for the store. */
  V admit(V value) {
    return requireNonNull(copyToStore(checkValue(value)));
  }

  /** Returns whether copying a stored value may fail, and so must precede the value's removal. */
  boolean copiesMayFail() {
    return copiesMayFail;
  }

  /** Returns a map that tells keys apart as the cache does. */
  <T extends @Nullable Object> Map<K, T> newMap() {
    return keysByIdentity ? new IdentityHashMap<>() : new LinkedHashMap<>();
  }

  Set<K> newSet() {
    return Collections.newSetFromMap(newMap());
  }

  Set<K> copyAll(Collection<K> keys) {
    Set<K> copies = newSet();
    keys.forEach(key -> copies.add(copy(key)));
    return copies;
  }
}
