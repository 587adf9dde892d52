package dev.satsuma.cdi;

import static java.lang.annotation.ElementType.FIELD;
import static java.lang.annotation.ElementType.METHOD;
import static java.lang.annotation.ElementType.PARAMETER;
import static java.lang.annotation.RetentionPolicy.RUNTIME;

import jakarta.enterprise.util.AnnotationLiteral;
import jakarta.enterprise.util.Nonbinding;
import jakarta.inject.Qualifier;
import java.lang.annotation.Documented;
import java.lang.annotation.Retention;
import java.lang.annotation.Target;
import java.util.Objects;

/**
 * Injects a {@link javax.cache.Cache} by name, from the same manager that the cache annotations
 * use. If the cache does not exist, it is created from a plain {@code MutableConfiguration}.
 *
 * <pre>
 * &#64;Inject &#64;NamedCache("rates") Cache&lt;String, BigDecimal&gt; rates;
 * </pre>
 *
 * <p>The type arguments of the injection point are not checked against the cache's configured
 * types.
 */
@Qualifier
@Documented
@Retention(RUNTIME)
@Target({FIELD, PARAMETER, METHOD})
public @interface NamedCache {
  /**
   * Names the cache.
   *
   * @return the cache's name, which must not be empty
   */
  @Nonbinding
  String value();

  /**
   * An instance of this qualifier, for choosing a cache at run time with {@code Instance.select}.
   */
  final class Literal extends AnnotationLiteral<NamedCache> implements NamedCache {
    private static final long serialVersionUID = 1L;

    /** The cache's name. */
    private final String value;

    private Literal(String value) {
      this.value = Objects.requireNonNull(value, "name");
    }

    /**
     * Returns the qualifier that selects the cache with this name.
     *
     * @param name the cache's name
     * @return a qualifier that equals {@code @NamedCache(name)}
     */
    public static Literal of(String name) {
      return new Literal(name);
    }

    @Override
    public String value() {
      return value;
    }
  }
}
