package dev.satsuma.tiers.internal.store;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The scans to tell when a key moves up. They are held weakly, as an iterator may be abandoned. */
final class OpenScans<K> {
  private final List<WeakReference<Consumer<K>>> scans = new CopyOnWriteArrayList<>();

  void add(Consumer<K> scan) {
    removeAbandoned();
    scans.add(new WeakReference<>(scan));
  }

  void remove(Consumer<K> scan) {
    scans.removeIf(reference -> reference.refersTo(scan));
  }

  /** Comes before the key leaves the place where a scan would have found it. */
  void movingUp(K key) {
    if (scans.isEmpty()) {
      return;
    }
    boolean abandoned = false;
    for (WeakReference<Consumer<K>> reference : scans) {
      Consumer<K> scan = reference.get();
      if (scan == null) {
        abandoned = true;
      } else {
        scan.accept(key);
      }
    }
    if (abandoned) {
      removeAbandoned();
    }
  }

  private void removeAbandoned() {
    scans.removeIf(reference -> reference.refersTo(null));
  }
}
