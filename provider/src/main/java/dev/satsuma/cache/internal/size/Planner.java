package dev.satsuma.cache.internal.size;

import java.lang.System.Logger.Level;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes the plan of a class. */
final class Planner {
  /** What is assumed to lie behind a reference that cannot be read: a small object. */
  private static final long UNREADABLE_BYTES = Layout.object(2, 12);

  /**
   * The types at which an estimate stops. An entry may refer to one, as a detached entity does to
   * its session, but it would outlive the entry and leads on to the whole application.
   */
  private static final Set<String> SHARED_TYPES =
      Set.of(
          "java.lang.Boolean",
          "java.lang.Class",
          "java.lang.ClassLoader",
          "java.lang.Enum",
          "java.lang.Module",
          "java.lang.System$Logger",
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.reflect.Member",
          "java.nio.charset.Charset",
          "java.time.ZoneId",
          "java.util.Currency",
          "java.util.Locale",
          "java.util.concurrent.Executor",
          "java.util.logging.Logger",
          "javax.sql.DataSource",
          "javax.cache.Cache",
          "javax.cache.CacheManager",
          "dev.satsuma.cache.Cache",
          "jakarta.enterprise.inject.spi.BeanManager",
          "jakarta.persistence.EntityManager",
          "jakarta.persistence.EntityManagerFactory",
          "javax.persistence.EntityManager",
          "javax.persistence.EntityManagerFactory",
          "org.apache.commons.logging.Log",
          "org.apache.logging.log4j.Logger",
          "org.hibernate.SharedSessionContract",
          "org.hibernate.metamodel.mapping.ModelPart",
          "org.hibernate.persister.collection.CollectionPersister",
          "org.hibernate.persister.entity.EntityPersister",
          "org.hibernate.type.Type",
          "org.hibernate.type.descriptor.java.JavaType",
          "org.slf4j.Logger",
          "org.springframework.beans.factory.BeanFactory");

  private Planner() {}

  static Plan planOf(Class<?> type) {
    if (type.isArray()) {
      return new Plan(0, new Field[0], arrayModel(type.getComponentType()));
    } else if (isShared(type)) {
      return Plan.SHARED;
    }
    Class<?> jdkBase = jdkBase(type);
    boolean readsJdkFields =
        isContainer(type) && isOpen(jdkBase) && JdkCollections.isBestReadByFields(jdkBase);
    Plan.Model model = JdkValues.modelOf(type, jdkBase);
    if (model == null && !readsJdkFields) {
      model = JdkCollections.modelOf(type, jdkBase);
    }
    boolean hidesContents = false;
    int slotBytes = 0;
    long assumedBytes = 0;
    List<Field> references = new ArrayList<>();
    List<Field> closed = new ArrayList<>();
    for (Field field : instanceFields(type)) {
      slotBytes += Layout.slot(field.getType());
      Class<?> owner = field.getDeclaringClass();
      if (field.getType().isPrimitive() || isShared(field.getType())) {
        continue;
      }
      if (!isJdk(owner) || (readsJdkFields && isOpen(owner))) {
        (field.trySetAccessible() ? references : closed).add(field);
      } else if (model == null && !isCachedView(field)) {
        assumedBytes += UNREADABLE_BYTES;
        hidesContents |= isContainer(type) || mayBeLarge(field.getType());
      }
    }
    // A sublist has a model, but keeps alive the rest of its list, which the model cannot see.
    hidesContents |= model != null && type == jdkBase && type.getName().endsWith("$SubList");
    if (!closed.isEmpty()) {
      warn(type, "open the package " + closed.get(0).getDeclaringClass().getPackageName());
    } else if (hidesContents) {
      warn(type, isContainer(type) ? "copy it into a plain collection" : "store its data instead");
    }
    long bytes = Layout.object(0, slotBytes) + assumedBytes + closed.size() * UNREADABLE_BYTES;
    return new Plan(bytes, references.toArray(Field[]::new), model);
  }

  private static Plan.Model arrayModel(Class<?> element) {
    int slot = Layout.slot(element);
    if (element.isPrimitive()) {
      return (array, traversal) -> traversal.add(Layout.array(Array.getLength(array), slot));
    }
    return (array, traversal) -> {
      traversal.add(Layout.referenceArray(((Object[]) array).length));
      traversal.visitElements((Object[]) array);
    };
  }

  private static boolean isShared(@Nullable Class<?> type) {
    return type != null
        && (SHARED_TYPES.contains(type.getName())
            || isShared(type.getSuperclass())
            || Arrays.stream(type.getInterfaces()).anyMatch(Planner::isShared));
  }

  private static boolean isContainer(Class<?> type) {
    return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  private static boolean mayBeLarge(Class<?> fieldType) {
    return fieldType.isArray() || fieldType == Object.class || isContainer(fieldType);
  }

  /** An abstract map's key set and values are mostly null, and hold nothing of their own. */
  private static boolean isCachedView(Field field) {
    return field.getDeclaringClass() == AbstractMap.class;
  }

  /** The JDK's packages are open only if the JVM was started with {@code --add-opens}. */
  private static boolean isOpen(Class<?> type) {
    return type.getModule().isOpen(type.getPackageName(), Planner.class.getModule());
  }

  static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  /** Returns the class itself if it is the JDK's, and else the nearest superclass that is. */
  private static Class<?> jdkBase(Class<?> type) {
    return isJdk(type) ? type : jdkBase(type.getSuperclass());
  }

  private static List<Field> instanceFields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      try {
        Arrays.stream(owner.getDeclaredFields())
            .filter(field -> !Modifier.isStatic(field.getModifiers()))
            .forEach(fields::add);
      } catch (LinkageError e) {
        warn(owner, "add the type of each of its fields to the class path (" + e + ")");
      }
    }
    return fields;
  }

  static void warn(Class<?> type, String fix) {
    System.getLogger("dev.satsuma.size")
        .log(
            Level.WARNING,
            "maximumBytes cannot see all that a "
                + type.getName()
                + " holds, so a cache of these can take more heap than its bound; "
                + fix
                + ", or use maximumWeight with a weigher");
  }
}
