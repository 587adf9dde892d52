package dev.satsuma.jcache.internal.copy;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectInputValidation;
import java.lang.invoke.MethodHandle;
import org.jspecify.annotations.Nullable;

/**
 * The stream given to a {@code readObject} that calls {@code defaultReadObject} and then checks or
 * rebuilds something, as Spring's and Hibernate's keys do. Any other use abandons the direct copy;
 * the methods that read primitives do so by failing, as there are no bytes underneath.
 */
final class DefaultFieldsInput extends ObjectInputStream {
  private final MethodHandle filler;
  private final Object copy;
  private final Object original;
  private final Traversal traversal;
  private boolean read;
  private @Nullable NeedsSerialization refusal;

  DefaultFieldsInput(MethodHandle filler, Object copy, Object original, Traversal traversal)
      throws IOException {
    this.filler = filler;
    this.copy = copy;
    this.original = original;
    this.traversal = traversal;
  }

  /** Runs the copy's {@code readObject} on this stream. */
  void passTo(MethodHandle readObject) throws Throwable {
    readObject.invokeExact(copy, (ObjectInputStream) this);
    // A refusal counts even if readObject caught it.
    if (!read || refusal != null) {
      throw refuse();
    }
  }

  @Override
  public void defaultReadObject() {
    if (read || refusal != null) {
      throw refuse();
    }
    try {
      filler.invokeExact(copy, original, traversal);
      read = true;
    } catch (NeedsSerialization e) {
      throw refuse(e);
    } catch (Throwable e) {
      throw refuse(new NeedsSerialization(original, "has a field whose copy failed: " + e));
    }
  }

  @Override
  public GetField readFields() {
    throw refuse();
  }

  @Override
  public void registerValidation(ObjectInputValidation validation, int priority) {
    throw refuse();
  }

  @Override
  protected Object readObjectOverride() {
    throw refuse();
  }

  private NeedsSerialization refuse() {
    return refuse(
        new NeedsSerialization(
            original, "has a readObject that does not just read the default fields"));
  }

  /** Returns the first refusal, which names the cause of any later one. */
  private NeedsSerialization refuse(NeedsSerialization reason) {
    if (refusal == null) {
      refusal = reason;
    }
    return refusal;
  }
}
