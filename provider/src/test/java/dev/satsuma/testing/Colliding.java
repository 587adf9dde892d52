package dev.satsuma.testing;

/** A key whose hash code is that of every other. */
public record Colliding(int id) implements Comparable<Colliding> {
  @Override
  public int hashCode() {
    return 42;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Colliding that && id == that.id;
  }

  @Override
  public int compareTo(Colliding other) {
    return Integer.compare(id, other.id);
  }
}
