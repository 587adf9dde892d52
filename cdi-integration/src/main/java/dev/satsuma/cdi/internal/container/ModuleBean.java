package dev.satsuma.cdi.internal.container;

import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.spi.CreationalContext;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.InjectionPoint;
import jakarta.enterprise.inject.spi.PassivationCapable;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A bean that only one module of an EAR sees. Weld files a bean of this kind in the archive of its
 * bean class, but one from a configurator in the extension's.
 */
final class ModuleBean implements Bean<Object>, PassivationCapable {
  private final String id;
  private final Class<?> member;
  private final Class<?> type;
  private final Supplier<Object> source;

  ModuleBean(String id, Class<?> member, Class<?> type, Supplier<Object> source) {
    this.id = id;
    this.member = member;
    this.type = type;
    this.source = source;
  }

  @Override
  public String getId() {
    return id;
  }

  @Override
  public Class<?> getBeanClass() {
    return member;
  }

  @Override
  public Set<Type> getTypes() {
    return Set.of(type, Object.class);
  }

  @Override
  public Set<Annotation> getQualifiers() {
    return Set.of(Default.Literal.INSTANCE, Any.Literal.INSTANCE);
  }

  @Override
  public Class<? extends Annotation> getScope() {
    return Dependent.class;
  }

  @Override
  public @Nullable String getName() {
    return null;
  }

  @Override
  public Set<Class<? extends Annotation>> getStereotypes() {
    return Set.of();
  }

  @Override
  public boolean isAlternative() {
    return false;
  }

  @Override
  public Set<InjectionPoint> getInjectionPoints() {
    return Set.of();
  }

  @Override
  public Object create(CreationalContext<Object> context) {
    return source.get();
  }

  @Override
  public void destroy(Object instance, CreationalContext<Object> context) {}

  @Override
  public String toString() {
    return id;
  }
}
