package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.internal.resource.ResourceScope;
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

/** Calls a cache's writer. This class itself stands for no writer, and accepts every change. */
public class WriterAdapter<K, V> {
  /** Returns the adapter of a writer, or one that does nothing if it is null. */
  public static <K, V> WriterAdapter<K, V> of(
      @Nullable CacheWriter<? super K, ? super V> writer,
      ResourceScope scope,
      Boundary<K, V> boundary) {
    return writer == null ? new WriterAdapter<>() : new WriteThrough<>(writer, scope, boundary);
  }

  /** The writes of a batch that the writer did not make, and what it threw. */
  record PartialFailure<K, V>(Predicate<Mutation<K, V>> includes, Throwable failure) {}

  boolean exists() {
    return false;
  }

  void write(Mutation<K, V> write) {}

  /** Passes on writes that all have a value, or all have none. */
  @Nullable PartialFailure<K, V> writeAll(List<Mutation<K, V>> writes) {
    return null;
  }

  private static final class WriteThrough<K, V> extends WriterAdapter<K, V> {
    private final CacheWriter<? super K, ? super V> writer;
    private final ResourceScope scope;
    private final Boundary<K, V> boundary;

    WriteThrough(
        CacheWriter<? super K, ? super V> writer, ResourceScope scope, Boundary<K, V> boundary) {
      this.writer = writer;
      this.scope = scope;
      this.boundary = boundary;
    }

    @Override
    boolean exists() {
      return true;
    }

    @Override
    void write(Mutation<K, V> write) {
      boundary.beginCall(scope);
      try {
        if (write.value() == null) {
          writer.delete(write.key());
        } else {
          writer.write(new CacheEntry<>(write.key(), write.value()));
        }
      } catch (Exception e) {
        throw wrap(e);
      } finally {
        scope.release(1);
      }
    }

    @Override
    @Nullable PartialFailure<K, V> writeAll(List<Mutation<K, V>> writes) {
      return writes.get(0).value() == null
          ? callBulk(writes, Mutation::key, writer::deleteAll)
          : writeEntries(writes, writer);
    }

    private <A, B> @Nullable PartialFailure<K, V> writeEntries(
        List<Mutation<K, V>> writes, CacheWriter<A, B> target) {
      @SuppressWarnings("unchecked") // The writer's types are supertypes of the cache's.
      Function<Mutation<K, V>, Cache.Entry<? extends A, ? extends B>> asEntry =
          write -> new CacheEntry<>((A) write.key(), (B) requireNonNull(write.value()));
      return callBulk(writes, asEntry, target::writeAll);
    }

    /** A writer removes from its collection what it has done, which counts only if it throws. */
    private <T> @Nullable PartialFailure<K, V> callBulk(
        List<Mutation<K, V>> writes,
        Function<Mutation<K, V>, T> asItem,
        Consumer<Collection<T>> call) {
      IdentityHashMap<Mutation<K, V>, T> items = new IdentityHashMap<>();
      Set<T> unwritten = new LinkedHashSet<>();
      writes.forEach(write -> unwritten.add(items.computeIfAbsent(write, asItem)));
      boundary.beginCall(scope);
      try {
        call.accept(unwritten);
        return null;
      } catch (Throwable e) {
        return new PartialFailure<>(
            write -> unwritten.contains(items.get(write)), e instanceof Error ? e : wrap(e));
      } finally {
        scope.release(1);
      }
    }

    private static CacheWriterException wrap(Throwable failure) {
      return failure instanceof CacheWriterException e ? e : new CacheWriterException(failure);
    }
  }
}
