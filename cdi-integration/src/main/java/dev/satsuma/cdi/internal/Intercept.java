package dev.satsuma.cdi.internal;

import static java.lang.annotation.ElementType.METHOD;
import static java.lang.annotation.ElementType.TYPE;
import static java.lang.annotation.RetentionPolicy.RUNTIME;

import jakarta.enterprise.util.AnnotationLiteral;
import jakarta.interceptor.InterceptorBinding;
import java.lang.annotation.Retention;
import java.lang.annotation.Target;

/**
 * The binding that the extensions add to cached methods. The JCache annotations cannot serve as
 * bindings as they are: they are not inherited, and they mark their members with the {@code javax}
 * {@code Nonbinding}, which Jakarta containers ignore.
 */
@InterceptorBinding
@Retention(RUNTIME)
@Target({METHOD, TYPE})
public @interface Intercept {
  /** The annotation as a value. */
  final class Literal extends AnnotationLiteral<Intercept> implements Intercept {
    public static final Intercept INSTANCE = new Literal();
    private static final long serialVersionUID = 1L;

    private Literal() {}
  }
}
