package dev.satsuma.redis;

import java.io.IOException;

/**
 * Turns the values of a shared cache into bytes and back, in place of Java serialization. The
 * option {@code shared.codec} names a public class with a public constructor that takes no
 * arguments. Every node must name a codec that reads what the others write.
 *
 * <p>The option {@code shared.keyCodec} does the same for the copy of its key that an entry holds.
 * Those bytes need not be the same for equal keys, since they do not name the entry.
 *
 * <p>It is called from many threads at once, and never with null. The allow-list and the depth
 * limit do not apply to it: a codec answers for what it builds from the bytes.
 */
public interface Codec<V> {
  /**
   * Returns the bytes of a value.
   *
   * @throws IOException if the value cannot be encoded; the cache is then left as it was
   */
  byte[] encode(V value) throws IOException;

  /**
   * Returns the value that {@link #encode} made the bytes from.
   *
   * @param classLoader the loader of the cache's manager
   * @throws IOException if the bytes are not those of a value; the entry then counts as absent
   */
  V decode(byte[] bytes, ClassLoader classLoader) throws IOException;
}
