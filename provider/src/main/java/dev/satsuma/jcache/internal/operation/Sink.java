package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.internal.resource.Resources;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.jspecify.annotations.Nullable;

/** A cache's writer. This class itself stands for none, and accepts everything. */
public class Sink<K, V> {
  /** Returns the sink of a writer, if there is one. */
  public static <K, V> Sink<K, V> of(
      @Nullable CacheWriter<? super K, ? super V> writer,
      Resources owner,
      Boundary<K, V> boundary) {
    return writer == null ? new Sink<>() : new Writing<>(writer, owner, boundary);
  }

  /** The writes of a batch that the writer did not make, and what it threw. */
  record Refusal<K, V>(Predicate<Write<K, V>> covers, Throwable failure) {}

  boolean exists() {
    return false;
  }

  void write(Write<K, V> write) {}

  /** Passes on writes that all have a value, or all have none. */
  @Nullable Refusal<K, V> writeAll(List<Write<K, V>> writes) {
    return null;
  }

  private static final class Writing<K, V> extends Sink<K, V> {
    private final CacheWriter<? super K, ? super V> writer;
    private final Resources owner;
    private final Boundary<K, V> boundary;

    Writing(CacheWriter<? super K, ? super V> writer, Resources owner, Boundary<K, V> boundary) {
      this.writer = writer;
      this.owner = owner;
      this.boundary = boundary;
    }

    @Override
    boolean exists() {
      return true;
    }

    @Override
    void write(Write<K, V> write) {
      boundary.beginCall(owner);
      try {
        if (write.value() == null) {
          writer.delete(write.key());
        } else {
          writer.write(new CacheEntry<>(write.key(), write.value()));
        }
      } catch (Exception e) {
        throw wrap(e);
      } finally {
        owner.release(1);
      }
    }

    @Override
    @Nullable Refusal<K, V> writeAll(List<Write<K, V>> writes) {
      return writes.get(0).value() == null
          ? pass(writes, Write::key, writer::deleteAll)
          : passEntries(writes, writer);
    }

    private <A, B> @Nullable Refusal<K, V> passEntries(
        List<Write<K, V>> writes, CacheWriter<A, B> wider) {
      @SuppressWarnings("unchecked") // The writer's types are supertypes of the cache's.
      Function<Write<K, V>, Cache.Entry<? extends A, ? extends B>> asEntry =
          write -> new CacheEntry<>((A) write.key(), (B) requireNonNull(write.value()));
      return pass(writes, asEntry, wider::writeAll);
    }

    /** A writer removes from its collection what it has done, which counts only if it throws. */
    private <T> @Nullable Refusal<K, V> pass(
        List<Write<K, V>> writes, Function<Write<K, V>, T> asItem, Consumer<Collection<T>> call) {
      IdentityHashMap<Write<K, V>, T> items = new IdentityHashMap<>();
      Set<T> left = new LinkedHashSet<>();
      writes.forEach(write -> left.add(items.computeIfAbsent(write, asItem)));
      boundary.beginCall(owner);
      try {
        call.accept(left);
        return null;
      } catch (Throwable e) {
        return new Refusal<>(
            write -> left.contains(items.get(write)), e instanceof Error ? e : wrap(e));
      } finally {
        owner.release(1);
      }
    }

    private static CacheWriterException wrap(Throwable failure) {
      return failure instanceof CacheWriterException e ? e : new CacheWriterException(failure);
    }
  }
}
