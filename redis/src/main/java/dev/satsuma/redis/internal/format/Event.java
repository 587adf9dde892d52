package dev.satsuma.redis.internal.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import javax.cache.CacheException;

/**
 * A change, as a script publishes it: the version, then four fields, each after its length.
 *
 * @param origin the identity of the cache instance that made the change
 * @param before the entry as it was stored, or no bytes if there was none
 * @param after the entry as it is now stored, or no bytes if it was removed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Event(String origin, String name, byte[] before, byte[] after) {
  /**
   * Reads a message.
   *
   * @throws CacheException if it is not an event in this format
   */
  public static Event parse(byte[] message) {
    ByteBuffer in = ByteBuffer.wrap(message);
    if (!in.hasRemaining() || in.get() != EntryFormat.VERSION) {
      throw new CacheException("The event is not in format " + EntryFormat.VERSION);
    }
    return new Event(
        new String(field(in), US_ASCII), new String(field(in), US_ASCII), field(in), field(in));
  }

  private static byte[] field(ByteBuffer in) {
    int length = in.remaining() < Integer.BYTES ? -1 : in.getInt();
    if (length < 0 || length > in.remaining()) {
      throw new CacheException("The event is cut short");
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }
}
