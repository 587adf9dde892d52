package dev.satsuma.tiers.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.KeyText;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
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

  private final KeyText texts = new KeyText(ClassPatterns.NONE, KeyHasher::open);
  private final Set<Class<?>> withoutText = ConcurrentHashMap.newKeySet();

  /** Returns whether the key's hash is the same in every process. */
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

  /** Refuses the fields of a record whose own {@code equals} may ignore some of them. */
  private static boolean open(Field field) {
    Class<?> owner = field.getDeclaringClass();
    return (!owner.isRecord() || hasGeneratedEquals(owner)) && field.trySetAccessible();
  }

  /**
   * Reflection cannot tell the compiler's {@code equals} from one that is declared final, as some
   * editors write it. The compiler's leaves the descriptor of its call site in the class file.
   */
  private static boolean hasGeneratedEquals(Class<?> record) {
    String name = record.getName().replace('.', '/');
    try (InputStream file = record.getResourceAsStream('/' + name + ".class")) {
      return file != null
          && new String(file.readAllBytes(), UTF_8).contains("(L" + name + ";Ljava/lang/Object;)Z");
    } catch (IOException unreadable) {
      return false;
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
