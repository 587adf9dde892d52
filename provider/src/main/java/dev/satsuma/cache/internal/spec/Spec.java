package dev.satsuma.cache.internal.spec;

import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.SOFT_VALUES;
import static dev.satsuma.cache.internal.spec.Option.WEAK_VALUES;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable layer of options. Each is set, left to the layers beneath, or unset (held as an
 * empty optional), which hides the layers beneath.
 */
public final class Spec {
  public static final Spec EMPTY = new Spec(Map.of(), Map.of());

  /** The options that bound a cache. It can have one of them. */
  public static final List<Option> BOUNDS = List.of(MAXIMUM_SIZE, MAXIMUM_WEIGHT, MAXIMUM_BYTES);

  private static final List<List<Option>> EXCLUSIVE =
      List.of(BOUNDS, List.of(WEAK_VALUES, SOFT_VALUES));

  private final Map<Option, Optional<Object>> values = new EnumMap<>(Option.class);
  private final Map<String, Optional<String>> sharedOptions = new TreeMap<>();

  private Spec(Map<Option, Optional<Object>> values, Map<String, Optional<String>> shared) {
    this.values.putAll(values);
    this.sharedOptions.putAll(shared);
  }

  /** Returns a copy with the option set, or unset if the value is null. */
  public Spec with(Option option, @Nullable Object value) {
    Spec copy = new Spec(values, sharedOptions);
    copy.values.put(option, Optional.ofNullable(value));
    return copy;
  }

  /** Returns a copy with the option set unless the value is null. */
  public Spec withIfPresent(Option option, @Nullable Object value) {
    return value == null ? this : with(option, value);
  }

  /** Returns a copy with {@code shared.<name>} set, or unset if the value is null. */
  public Spec withShared(String name, @Nullable String value) {
    Spec copy = new Spec(values, sharedOptions);
    copy.sharedOptions.put(name, Optional.ofNullable(value));
    return copy;
  }

  /** Returns a copy that leaves these options to the layers beneath. */
  public Spec without(Set<Option> options) {
    Spec copy = new Spec(values, sharedOptions);
    copy.values.keySet().removeAll(options);
    return copy;
  }

  /** Lays a spec over this one. Of two options that exclude each other, the upper one stays. */
  public Spec overlaidWith(Spec upper) {
    Spec result = new Spec(values, sharedOptions);
    for (List<Option> group : EXCLUSIVE) {
      if (group.stream().anyMatch(upper::has)) {
        group.stream()
            .filter(option -> !upper.has(option))
            .forEach(option -> result.values.put(option, Optional.empty()));
      }
    }
    result.values.putAll(upper.values);
    result.sharedOptions.putAll(upper.sharedOptions);
    return result;
  }

  /** Refuses options that exclude each other. */
  public void checkConsistent() {
    for (List<Option> group : EXCLUSIVE) {
      List<Option> set = group.stream().filter(this::has).toList();
      if (set.size() > 1) {
        throw new IllegalArgumentException(
            set.get(0) + " and " + set.get(1) + " exclude each other; keep one");
      }
    }
  }

  public @Nullable Object get(Option option) {
    return values.getOrDefault(option, Optional.empty()).orElse(null);
  }

  public <T> Optional<T> get(Option option, Class<T> type) {
    return Optional.ofNullable(get(option)).map(type::cast);
  }

  /** Returns whether the option has a value, and that value is not a flag turned off. */
  public boolean has(Option option) {
    Object value = get(option);
    // A value may be a record, whose generated equals would pin our class loader on JDK 17.
    return value instanceof Boolean flag ? flag : value != null;
  }

  public boolean isBounded() {
    return BOUNDS.stream().anyMatch(this::has);
  }

  boolean mentions(Option option) {
    return values.containsKey(option);
  }

  boolean mentionsShared(String name) {
    return sharedOptions.containsKey(name);
  }

  public void forEachShared(BiConsumer<String, String> action) {
    sharedOptions.forEach((name, value) -> value.ifPresent(text -> action.accept(name, text)));
  }

  /** Returns the spec string. It may hold passwords, so {@code toString} does not give it. */
  public String format() {
    StringJoiner text = new StringJoiner(", ");
    values.forEach(
        (option, value) -> text.add(item(option.toString(), option.kind, value.orElse(null))));
    sharedOptions.forEach(
        (name, value) -> text.add(item("shared." + name, Option.Kind.TEXT, value.orElse(null))));
    return text.toString();
  }

  private static String item(String name, Option.Kind kind, @Nullable Object value) {
    if (value == null) {
      return name + "=unset";
    }
    return value.equals(true) ? name : name + "=" + Values.format(kind, value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Spec that
        && values.equals(that.values)
        && sharedOptions.equals(that.sharedOptions);
  }

  @Override
  public int hashCode() {
    return Objects.hash(values, sharedOptions);
  }
}
