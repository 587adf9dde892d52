package dev.satsuma.tiers.internal.format;

import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.KeyText;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheException;

/**
 * Hashes keys to 64 bits. The high half comes from {@code hashCode}, so any key will do. The low
 * half is a fingerprint of the key's canonical text, which spares reading the other records with
 * the same {@code hashCode}. It is zero, and matches any other, if the key has no such text.
 */
public final class KeyHasher {
  private static final long FNV_BASIS = 0xCBF2_9CE4_8422_2325L;
  private static final long FNV_PRIME = 0x100_0000_01B3L;

  // A lambda, so that the access is checked for this module.
  private final KeyText texts = new KeyText(ClassPatterns.NONE, field -> field.trySetAccessible());
  private final Set<Class<?>> withoutText = ConcurrentHashMap.newKeySet();

  /**
   * Returns whether the key's hash is the same in every process, and so unlikely to be another
   * key's that a record may be overwritten on the strength of it.
   */
  public static boolean isStable(Object key) {
    return key instanceof String || key instanceof Long || key instanceof Integer;
  }

  /** Returns the high half of the key's hash. */
  public static long roughHash(Object key) {
    return mix(key.hashCode()) & 0xFFFF_FFFF_0000_0000L;
  }

  public long hash(Object key) {
    return roughHash(key) | fingerprint(key);
  }

  private long fingerprint(Object key) {
    if (key instanceof String text) {
      return fingerprint(text);
    } else if (key instanceof Long number) {
      return lowHalf(number);
    } else if (key instanceof Integer number) {
      return lowHalf(number + FNV_BASIS);
    } else if (withoutText.contains(key.getClass())) {
      return 0;
    }
    try {
      return fingerprint(texts.of(key));
    } catch (CacheException refused) {
      withoutText.add(key.getClass());
      return 0;
    }
  }

  private static long fingerprint(String text) {
    long hash = FNV_BASIS;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * FNV_PRIME;
    }
    return lowHalf(hash);
  }

  private static long lowHalf(long bits) {
    return (mix(bits) & 0xFFFF_FFFFL) | 1;
  }

  /** The finalizer of SplitMix64. */
  private static long mix(long bits) {
    long mixed = (bits ^ bits >>> 30) * 0xBF58_476D_1CE4_E5B9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94D0_49BB_1331_11EBL;
    return mixed ^ mixed >>> 31;
  }
}
