package dev.satsuma.redis;

import java.io.IOException;

/**
 * Converts the values of a shared cache to bytes and back, instead of Java serialization.
 *
 * <p>Name the class in the option {@code shared.codec}. It must be public and have a public
 * no-argument constructor. Each node's codec must be able to read what the other nodes write.
 *
 * <p>An entry also stores a copy of its key, and the option {@code shared.keyCodec} names a codec
 * for that copy. It may give different bytes for equal keys, because the entry's name in Redis does
 * not depend on them.
 *
 * <p>A codec must be thread-safe. It is never given null. The options {@code shared.allow} and
 * {@code shared.maxDepth} do not apply to it, so the codec itself must limit what it builds from
 * the bytes.
 */
public interface Codec<V> {
  /**
   * Converts a value to bytes.
   *
   * @throws IOException if the value cannot be encoded; the cache is then left as it was
   */
  byte[] encode(V value) throws IOException;

  /**
   * Converts bytes from {@link #encode} back to a value.
   *
   * @param classLoader the class loader of the cache's manager
   * @throws IOException if the bytes cannot be decoded; the cache then treats the entry as absent
   */
  V decode(byte[] bytes, ClassLoader classLoader) throws IOException;
}
