package dev.satsuma.jcache.internal.copy;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectInputValidation;
import java.lang.invoke.MethodHandle;

/**
 * The stream given to a {@code readObject} that calls {@code defaultReadObject} and then checks or
 * rebuilds something, as Spring's and Hibernate's keys do. Any other use abandons the direct copy;
 * the methods that read primitives do so by failing, as there are no bytes underneath.
 */
final class DefaultFieldsInput extends ObjectInputStream {
  private enum Progress {
    UNREAD,
    READ,
    REFUSED
  }

  private final MethodHandle filler;
  private final Object copy;
  private final Object original;
  private final Walk walk;
  private Progress progress = Progress.UNREAD;

  DefaultFieldsInput(MethodHandle filler, Object copy, Object original, Walk walk)
      throws IOException {
    this.filler = filler;
    this.copy = copy;
    this.original = original;
    this.walk = walk;
  }

  /** Runs the copy's {@code readObject} on this stream. */
  void feed(MethodHandle readObject) throws Throwable {
    readObject.invokeExact(copy, (ObjectInputStream) this);
    // A refusal counts even if readObject caught it.
    if (progress != Progress.READ) {
      throw NeedsSerialization.INSTANCE;
    }
  }

  @Override
  public void defaultReadObject() {
    if (progress != Progress.UNREAD) {
      throw refuse();
    }
    try {
      filler.invokeExact(copy, original, walk);
      walk.settle();
      progress = Progress.READ;
    } catch (Throwable e) {
      throw refuse();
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
    progress = Progress.REFUSED;
    return NeedsSerialization.INSTANCE;
  }
}
