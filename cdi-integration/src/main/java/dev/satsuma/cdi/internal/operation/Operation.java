package dev.satsuma.cdi.internal.operation;

import jakarta.interceptor.InvocationContext;
import org.jspecify.annotations.Nullable;

/** What happens around each call of one method. */
public interface Operation {
  /** The operation of a method that is intercepted without being cached. */
  Operation NONE = InvocationContext::proceed;

  @Nullable Object invoke(InvocationContext context) throws Exception;

  /** Returns what the late interceptor does, for a method that has one. */
  default Operation late() {
    return NONE;
  }

  /** Returns an operation whose work is divided between the two interceptors. */
  static Operation split(Operation outer, Operation late) {
    return new Operation() {
      @Override
      public @Nullable Object invoke(InvocationContext context) throws Exception {
        return outer.invoke(context);
      }

      @Override
      public Operation late() {
        return late;
      }
    };
  }
}
