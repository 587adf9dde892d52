package dev.satsuma.jcache.internal.copy;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;

/** Classes that between them use every feature of serialization. */
@SuppressWarnings({"serial", "UnusedVariable", "UnusedMethod"})
final class Specimens {
  private Specimens() {}

  /** Something that a random graph can point at other objects after it is made. */
  interface Linkable {
    void link(Object first, Object second);
  }

  enum Colour {
    RED,
    GREEN {
      @Override
      public String toString() {
        return "green";
      }
    }
  }

  static class Unserializable {
    int resetByConstructor = 7;

    Unserializable() {}
  }

  static class Plain extends Unserializable implements Serializable, Linkable {
    private final long id;
    private final String name;
    boolean flag;
    byte tiny;
    char letter;
    short small;
    float ratio;
    volatile double amount;
    transient Object scratch = "initializers do not run";
    Object first;
    Object second;

    Plain(int seed) {
      id = seed * 31L;
      name = "n" + seed;
      flag = seed % 2 == 0;
      tiny = (byte) seed;
      letter = (char) seed;
      small = (short) seed;
      ratio = seed / 3f;
      amount = seed / 7d;
      resetByConstructor = seed;
    }

    @Override
    public void link(Object first, Object second) {
      this.first = first;
      this.second = second;
    }
  }

  static final class Derived extends Plain {
    private final String name = String.valueOf(letter);
    private Object another;

    Derived(int seed) {
      super(seed);
    }

    @Override
    public void link(Object first, Object second) {
      super.link(first, null);
      another = second;
    }
  }

  static final class Rebuilding extends Plain {
    Object own;
    transient boolean sawFirst;

    Rebuilding(int seed) {
      super(seed);
      own = new int[] {seed};
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      sawFirst = first != null;
      in.defaultReadObject();
      scratch = ((int[]) own)[0];
    }
  }

  static final class Resolving extends Plain {
    Resolving(int seed) {
      super(seed);
    }

    private Object readResolve() {
      var resolved = new Plain(small + 1);
      resolved.link(first, second);
      return flag ? resolved : this;
    }
  }

  static final class Replacing extends Plain {
    Replacing(int seed) {
      super(seed);
    }

    private Object writeReplace() {
      if (flag) {
        return this;
      }
      var standIn = new Resolving(small / 2);
      standIn.link(first, second);
      return standIn;
    }
  }

  static final class Writing extends Plain {
    transient Object extra = new int[] {1};

    Writing(int seed) {
      super(seed);
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
      out.writeObject(extra);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      extra = in.readObject();
    }
  }

  public static final class External implements Externalizable, Linkable {
    Object kept;
    Object dropped;

    public External() {}

    @Override
    public void link(Object first, Object second) {
      kept = first;
      dropped = second;
    }

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeObject(kept);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
      kept = in.readObject();
    }
  }

  /** The components are out of alphabetical order, and the constructor shows each time it runs. */
  record Pair(Object right, int generation, String label, Object left) implements Serializable {
    Pair {
      generation++;
    }
  }

  static final class Link implements Serializable {
    final Object first;
    final Object second;

    Link(Object first, Object second) {
      this.first = first;
      this.second = second;
    }

    static Object chain(int length, Object end) {
      Object head = end;
      for (int i = 0; i < length; i++) {
        head = new Link(head, null);
      }
      return head;
    }

    static Object endOf(Object chain) {
      Object end = chain;
      while (end instanceof Link link) {
        end = link.first;
      }
      return end;
    }
  }

  /** Hashes by fields that are copied after another, one of them through a chain. */
  static final class Tag implements Serializable, Comparable<Tag> {
    private final Object detail;
    private final Colour kind;
    private final Object name;

    Tag(Object detail, Colour kind, Object name) {
      this.detail = detail;
      this.kind = kind;
      this.name = name;
    }

    @Override
    public int compareTo(Tag other) {
      return toString().compareTo(other.toString());
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Tag tag && compareTo(tag) == 0;
    }

    @Override
    public int hashCode() {
      return toString().hashCode();
    }

    @Override
    public String toString() {
      return kind + " " + Link.endOf(name);
    }
  }

  /** The shape of Spring's {@code NullValue}. */
  static final class Singleton implements Serializable {
    static final Singleton INSTANCE = new Singleton();

    private Object readResolve() {
      return INSTANCE;
    }
  }

  /** The shape of Spring's {@code SimpleKey}. */
  static final class HashedKey implements Serializable, Comparable<HashedKey> {
    private final Object[] parts;
    private transient int hash;

    HashedKey(Object... parts) {
      this.parts = parts;
      this.hash = Arrays.deepHashCode(parts);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      hash = Arrays.deepHashCode(parts);
    }

    @Override
    public int compareTo(HashedKey other) {
      return Integer.compare(hash, other.hash);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof HashedKey key && Arrays.deepEquals(parts, key.parts);
    }

    @Override
    public int hashCode() {
      return hash;
    }

    @Override
    public String toString() {
      return Arrays.deepToString(parts);
    }
  }
}
