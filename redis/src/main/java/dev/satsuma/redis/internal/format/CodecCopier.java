package dev.satsuma.redis.internal.format;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.Copier;
import dev.satsuma.redis.Codec;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import javax.cache.CacheException;

/**
 * Copies by a codec what the built-in copier would refuse, so that a cache with a codec can store
 * by value what is not {@link Serializable}.
 *
 * @param type the declared type that the codec is for
 * @param others copies everything else
 */
public record CodecCopier(Codec<Object> codec, Class<?> type, ClassLoader loader, Copier others)
    implements Copier {
  @Override
  @SuppressWarnings("unchecked") // A codec gives back what it was given.
  public <T> T copy(T object) {
    if (!type.isInstance(object) || isSerializable(object)) {
      return others.copy(object);
    }
    try {
      return (T) type.cast(requireNonNull(codec.decode(codec.encode(object), loader), "decoded"));
    } catch (IOException | RuntimeException e) {
      throw new CacheException(
          "The codec cannot copy a %s: %s".formatted(object.getClass().getTypeName(), e), e);
    }
  }

  /** An array is only as serializable as its elements. */
  private static boolean isSerializable(Object object) {
    if (object instanceof Object[] array) {
      return Arrays.stream(array).allMatch(each -> each == null || each instanceof Serializable);
    }
    return object instanceof Serializable;
  }
}
