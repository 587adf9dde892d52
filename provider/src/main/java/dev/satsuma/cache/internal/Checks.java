package dev.satsuma.cache.internal;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.invoke.MethodType;
import java.time.Duration;

/** Checks of arguments, with messages that name the option. */
public final class Checks {
  private Checks() {}

  /** Returns the class to check objects against where {@code type} was declared. */
  @SuppressWarnings("unchecked") // int.class is a Class<Integer> already.
  public static <T> Class<T> boxed(Class<T> type) {
    return (Class<T>) MethodType.methodType(type).wrap().returnType();
  }

  @CanIgnoreReturnValue
  public static long notNegative(long value, String name) {
    if (value < 0) {
      throw new IllegalArgumentException(name + " must not be negative, but is " + value);
    }
    return value;
  }

  @CanIgnoreReturnValue
  public static int positive(int value, String name) {
    if (value <= 0) {
      throw new IllegalArgumentException(name + " must be positive, but is " + value);
    }
    return value;
  }

  @CanIgnoreReturnValue
  public static double share(double value, String name) {
    if (!(value >= 0 && value <= 1)) {
      throw new IllegalArgumentException(
          name + " must be from 0 to 1, such as 0.1 for 10%, but is " + value);
    }
    return value;
  }

  @CanIgnoreReturnValue
  public static Duration notNegative(Duration value, String name) {
    if (requireNonNull(value, name).isNegative()) {
      throw new IllegalArgumentException(name + " must not be negative, but is " + value);
    }
    return value;
  }

  @CanIgnoreReturnValue
  public static Duration positive(Duration value, String name) {
    if (requireNonNull(value, name).isNegative() || value.isZero()) {
      throw new IllegalArgumentException(name + " must be positive, but is " + value);
    }
    return value;
  }
}
