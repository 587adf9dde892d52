package dev.satsuma.tck;

import dev.satsuma.redis.Codec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** A codec that also takes simple objects that are not {@code Serializable}, field by field. */
public final class FieldsCodec implements Codec<Object> {
  @Override
  public byte[] encode(Object value) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(value.getClass());
      if (value instanceof Serializable) {
        out.writeObject(value);
      } else {
        for (Field field : fields(value.getClass())) {
          out.writeObject(field.get(value));
        }
      }
    } catch (IllegalAccessException e) {
      throw new IOException(e);
    }
    return bytes.toByteArray();
  }

  @Override
  public Object decode(byte[] bytes, ClassLoader classLoader) throws IOException {
    try (var in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      Class<?> type = (Class<?>) in.readObject();
      if (Serializable.class.isAssignableFrom(type)) {
        return in.readObject();
      }
      Constructor<?> constructor = type.getConstructors()[0];
      Object value = constructor.newInstance(new Object[constructor.getParameterCount()]);
      for (Field field : fields(type)) {
        field.set(value, in.readObject());
      }
      return value;
    } catch (ReflectiveOperationException e) {
      throw new IOException(e);
    }
  }

  private static List<Field> fields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          fields.add(field);
        }
      }
    }
    return fields;
  }
}
