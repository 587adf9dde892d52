package dev.satsuma.jcache.internal.copy;

import dev.satsuma.jcache.Copier;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.lang.ref.WeakReference;
import javax.cache.CacheException;

/** Copies by Java serialization. */
final class SerializingCopier implements Copier {
  private final WeakReference<ClassLoader> loader;

  SerializingCopier(ClassLoader loader) {
    this.loader = new WeakReference<>(loader);
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T> T copy(T object) {
    try {
      var bytes = new ByteArrayOutputStream();
      try (var out = new ObjectOutputStream(bytes)) {
        out.writeObject(object);
      }
      try (var in =
          new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())) {
            @Override
            protected Class<?> resolveClass(ObjectStreamClass type)
                throws IOException, ClassNotFoundException {
              try {
                return Class.forName(type.getName(), false, loader.get());
              } catch (ClassNotFoundException e) {
                return super.resolveClass(type);
              }
            }
          }) {
        return (T) in.readObject();
      }
    } catch (IOException | ClassNotFoundException | StackOverflowError e) {
      throw new CacheException("Cannot copy a " + object.getClass().getName() + ": " + e, e);
    }
  }
}
