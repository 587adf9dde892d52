package dev.satsuma.examples.quarkus;

import static java.lang.annotation.RetentionPolicy.RUNTIME;

import jakarta.annotation.Priority;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InterceptorBinding;
import jakarta.interceptor.InvocationContext;
import java.lang.annotation.Retention;

/** Prints the calls that get past the cache, whose priority the settings put before this one. */
@InterceptorBinding
@Retention(RUNTIME)
public @interface Audited {
  /** The interceptor. */
  @Audited
  @Interceptor
  @Priority(3850)
  class Audit {
    @AroundInvoke
    Object print(InvocationContext call) throws Exception {
      System.out.println("audit " + call.getMethod().getName());
      return call.proceed();
    }
  }
}
