package dev.satsuma.redis.internal.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import javax.cache.CacheException;

/**
 * A change, as a script publishes it: the format, then four fields, each after its length.
 *
 * @param origin the identity of the cache instance that made the change
 * @param before the entry as it was stored, or no bytes if there was none
 * @param after the entry as it is now stored, or no bytes if it was removed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Event(int format, String origin, String name, byte[] before, byte[] after) {
  /** The format in which a large entry is cut down to its header. */
  private static final int WITH_REFERENCES = 2;

  /** Returns whether one of the event's entries is only the header of one to be fetched. */
  public boolean refersTo(byte[] entry) {
    return format == WITH_REFERENCES && entry.length == EntryFormat.BODY;
  }

  /**
   * Reads a message.
   *
   * @throws CacheException if it is not an event in this format
   */
  public static Event parse(byte[] message) {
    ByteBuffer in = ByteBuffer.wrap(message);
    int format = in.hasRemaining() ? in.get() : 0;
    if (format != EntryFormat.VERSION && format != WITH_REFERENCES) {
      throw new CacheException("The event is in a format that this release does not know");
    }
    return new Event(
        format,
        new String(field(in), US_ASCII),
        new String(field(in), US_ASCII),
        field(in),
        field(in));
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
