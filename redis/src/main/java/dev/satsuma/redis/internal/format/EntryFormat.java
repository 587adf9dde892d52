package dev.satsuma.redis.internal.format;

import dev.satsuma.cache.internal.Checks;
import dev.satsuma.jcache.internal.serial.Serialization;
import dev.satsuma.redis.Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the string that holds an entry. A script puts the header in front of the body,
 * since the times in it are the server's. Whatever reads throws {@link UnreadableEntryException}
 * for bytes that it cannot decode.
 *
 * <pre>
 * header: version (1 byte), flags (1), written in microseconds (8), deadline in milliseconds (8)
 * body:   length of the key (4), key, value
 * </pre>
 */
public final class EntryFormat<K, V> {
  public static final int VERSION = 1;

  /** The flag of an entry that was given its own lifetime, which reads leave alone. */
  public static final int OWN_LIFETIME = 1;

  private static final int OWN_CODEC = 2;
  private static final int OWN_KEY_CODEC = 4;
  static final int BODY = 18;
  private static final int KEY = BODY + Integer.BYTES;

  private final String cacheName;
  private final Class<K> keyType;
  private final Class<V> valueType;
  private final Codec<Object> keyCodec;
  private final Codec<Object> codec;
  private final int codecFlags;
  private final int maxBytes;
  private final ClassLoader loader;
  private volatile boolean metUnreadable;

  /**
   * The header of an entry.
   *
   * @param written when the value was stored, which also tells it from the key's other values
   * @param deadline when the expiry rule ends it, or 0 for never
   */
  public record Header(int flags, long written, long deadline) {
    public boolean hasOwnLifetime() {
      return (flags & OWN_LIFETIME) != 0;
    }
  }

  private record DefaultCodec(Serialization serialization) implements Codec<Object> {
    @Override
    public byte[] encode(Object value) throws IOException {
      return serialization.encode(value);
    }

    @Override
    public Object decode(byte[] bytes, ClassLoader classLoader) throws IOException {
      return serialization.decode(bytes);
    }
  }

  public EntryFormat(
      String cacheName,
      Class<K> keyType,
      Class<V> valueType,
      Serialization serialization,
      @Nullable Codec<Object> keyCodec,
      @Nullable Codec<Object> codec,
      int maxBytes,
      ClassLoader loader) {
    this.cacheName = cacheName;
    this.keyType = Checks.boxed(keyType);
    this.valueType = Checks.boxed(valueType);
    this.keyCodec = keyCodec == null ? new DefaultCodec(serialization) : keyCodec;
    this.codec = codec == null ? new DefaultCodec(serialization) : codec;
    this.codecFlags = (codec == null ? 0 : OWN_CODEC) | (keyCodec == null ? 0 : OWN_KEY_CODEC);
    this.maxBytes = maxBytes;
    this.loader = loader;
  }

  /** Returns the flags that go with every body written here. */
  public int flags() {
    return codecFlags;
  }

  /** Returns whether any entry has failed to decode. */
  public boolean hasMetUnreadable() {
    return metUnreadable;
  }

  public byte[] body(K key, V value) {
    byte[] keyBytes = encode(keyCodec, key, "key");
    byte[] valueBytes = encode(codec, value, "value");
    long size = (long) keyBytes.length + valueBytes.length;
    if (size > maxBytes) {
      throw new CacheException("Cache \"" + cacheName + "\" cannot store an entry: " + over(size));
    }
    return ByteBuffer.allocate(Integer.BYTES + (int) size)
        .putInt(keyBytes.length)
        .put(keyBytes)
        .put(valueBytes)
        .array();
  }

  public Header header(String name, byte[] entry) {
    valueOffset(name, entry);
    ByteBuffer buffer = ByteBuffer.wrap(entry);
    return new Header(entry[1], buffer.getLong(2), buffer.getLong(10));
  }

  public K key(String name, byte[] entry) {
    int end = valueOffset(name, entry);
    checkCodec(name, entry, OWN_KEY_CODEC, "shared.keyCodec");
    return decode(keyCodec, keyType, name, Arrays.copyOfRange(entry, KEY, end));
  }

  public V value(String name, byte[] entry) {
    int start = valueOffset(name, entry);
    checkCodec(name, entry, OWN_CODEC, "shared.codec");
    if (entry.length - KEY > maxBytes) {
      throw unreadable(name, over(entry.length - KEY), null);
    }
    return decode(codec, valueType, name, Arrays.copyOfRange(entry, start, entry.length));
  }

  private void checkCodec(String name, byte[] entry, int flag, String option) {
    if ((entry[1] & flag) != (codecFlags & flag)) {
      throw unreadable(name, "its writer and this node disagree about " + option, null);
    }
  }

  private int valueOffset(String name, byte[] entry) {
    if (entry.length > 0 && entry[0] != VERSION) {
      throw unreadable(
          name,
          "it has format %d and this release reads format %d, so a later release or another program wrote it"
              .formatted(entry[0] & 0xFF, VERSION),
          null);
    }
    int keyLength = entry.length < KEY ? -1 : ByteBuffer.wrap(entry).getInt(BODY);
    if (keyLength < 0 || keyLength > entry.length - KEY) {
      throw unreadable(name, "it is cut short", null);
    } else if (keyLength > maxBytes) {
      throw unreadable(name, over(keyLength), null);
    }
    return KEY + keyLength;
  }

  private String over(long size) {
    return "it takes %d bytes, over the limit of %d; raise shared.maxBytes"
        .formatted(size, maxBytes);
  }

  private byte[] encode(Codec<Object> with, Object object, String role) {
    try {
      return with.encode(object);
    } catch (IOException | RuntimeException e) {
      throw new CacheException(
          "Cache \"%s\" cannot store a %s of %s: %s"
              .formatted(cacheName, role, object.getClass().getTypeName(), reason(e)),
          e);
    }
  }

  private <T> T decode(Codec<Object> with, Class<T> type, String name, byte[] bytes) {
    Object object;
    try {
      object = with.decode(bytes, loader);
    } catch (IOException | RuntimeException | LinkageError e) {
      throw unreadable(name, reason(e), e);
    }
    if (!type.isInstance(object)) {
      String found = object == null ? "null" : "a " + object.getClass().getTypeName();
      throw unreadable(
          name, "it holds " + found + " where a " + type.getTypeName() + " belongs", null);
    }
    return type.cast(object);
  }

  private static String reason(Throwable e) {
    return e instanceof IOException && e.getMessage() != null ? e.getMessage() : e.toString();
  }

  private UnreadableEntryException unreadable(
      String name, String reason, @Nullable Throwable cause) {
    metUnreadable = true;
    return new UnreadableEntryException(
        "Cache \"%s\" cannot read %s: %s".formatted(cacheName, name, reason), reason, cause);
  }
}
