package dev.satsuma.cdi.internal.container;

import jakarta.annotation.Priority;
import jakarta.enterprise.util.AnnotationLiteral;

/** {@link Priority} as a value. */
public final class PriorityLiteral extends AnnotationLiteral<Priority> implements Priority {
  private static final long serialVersionUID = 1L;

  private final int value;

  public PriorityLiteral(int value) {
    this.value = value;
  }

  @Override
  public int value() {
    return value;
  }
}
