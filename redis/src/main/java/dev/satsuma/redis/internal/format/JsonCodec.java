package dev.satsuma.redis.internal.format;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.redis.Codec;
import java.io.IOException;
import java.io.Serializable;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.cfg.MapperBuilder;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator;

/**
 * Writes the cache's declared type as JSON. The bytes never choose a class. Unknown properties are
 * passed over and missing ones keep their defaults, so releases with different fields share
 * entries.
 */
public final class JsonCodec implements Codec<Object> {
  private final Class<?> type;
  private final ObjectReader reader;
  private final ObjectWriter writer;
  private final boolean admitsSubclasses;
  private final Set<Class<?>> readBefore = ConcurrentHashMap.newKeySet();

  /**
   * Makes a codec with the Jackson modules that a class loader offers.
   *
   * @throws IllegalArgumentException if the type does not say what to read
   */
  public JsonCodec(Class<?> declared, ClassLoader loader) {
    this.type = Checks.boxed(declared);
    if (type == Object.class || type == Serializable.class || type.getTypeParameters().length > 0) {
      throw new IllegalArgumentException(
          "json reads the cache's declared type, and %s does not say what the JSON holds. Declare a class without type parameters, such as a record or an array"
              .formatted(type.getName()));
    }
    JsonMapper mapper =
        JsonMapper.builder()
            .addModules(MapperBuilder.findModules(loader))
            // It admits no class name, even where an annotation asks for one.
            .polymorphicTypeValidator(BasicPolymorphicTypeValidator.builder().build())
            .changeDefaultVisibility(
                rules -> rules.withFieldVisibility(JsonAutoDetect.Visibility.ANY))
            .enable(MapperFeature.ALLOW_FINAL_FIELDS_AS_MUTATORS)
            .disable(
                DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
                DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .enable(DateTimeFeature.WRITE_DATES_WITH_ZONE_ID)
            .disable(DateTimeFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
            .build();
    this.reader = mapper.readerFor(type);
    this.writer = mapper.writerFor(type);
    this.admitsSubclasses =
        type.isEnum()
            || type.getName().startsWith("java.")
            || type.isAnnotationPresent(JsonTypeInfo.class);
  }

  @Override
  public byte[] encode(Object value) throws IOException {
    if (value.getClass() != type && !admitsSubclasses) {
      throw new IOException(
          "JSON would bring it back as a %s; declare its own class, or name the subtypes with @JsonTypeInfo(use = NAME)"
              .formatted(type.getName()));
    }
    byte[] bytes = writer.writeValueAsBytes(value);
    // A class that Jackson can write and not read would otherwise miss for ever.
    if (!readBefore.contains(value.getClass())) {
      reader.readValue(bytes);
      readBefore.add(value.getClass());
    }
    return bytes;
  }

  @Override
  public Object decode(byte[] bytes, ClassLoader classLoader) {
    return reader.readValue(bytes);
  }
}
