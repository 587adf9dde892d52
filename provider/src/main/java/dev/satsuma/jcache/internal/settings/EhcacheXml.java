package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.KEY_TYPE;
import static dev.satsuma.cache.internal.spec.Option.MANAGEMENT;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.STATISTICS;
import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;
import static dev.satsuma.cache.internal.spec.Option.VALUE_TYPE;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Values;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Reads Ehcache 3 XML with its JSR-107 extension. */
final class EhcacheXml {
  private static final List<String> BYTE_UNITS = List.of("b", "kb", "mb", "gb", "tb", "pb");
  private static final String UNKNOWN_SIZE = "a cache with no heap, offheap or disk tier";
  private static final Set<String> TOP_LEVEL =
      Set.of(
          "cache",
          "cache-template",
          "service",
          "persistence",
          "thread-pools",
          "event-dispatch",
          "write-behind",
          "heap-store",
          "disk-store");

  private final String source;
  private final ClassLoader loader;
  private final Map<String, Xml> templates = new HashMap<>();

  private EhcacheXml(String source, ClassLoader loader) {
    this.source = source;
    this.loader = loader;
  }

  static ForeignSettings read(String source, Xml root, ClassLoader loader) {
    return new EhcacheXml(source, loader).read(root);
  }

  private ForeignSettings read(Xml root) {
    for (Xml child : root.children()) {
      if (!TOP_LEVEL.contains(child.name())) {
        Problems.warn(source, "<" + child.name() + "> is not supported: it is ignored");
      }
    }
    for (Xml service : root.all("service")) {
      service.children().stream()
          .filter(child -> !child.name().equals("defaults"))
          .forEach(
              child ->
                  Problems.warn(
                      source, "service <" + child.name() + "> is not supported: it is ignored"));
    }
    root.all("cache-template")
        .forEach(template -> templates.put(template.required("name"), template));
    Draft everyCache = new Draft();
    Spec forCreated = Spec.EMPTY;
    Map<String, Spec> byName = new HashMap<>();
    for (Xml defaults : root.all("service", "defaults")) {
      monitoring(defaults, everyCache);
      Optional<String> template = defaults.attribute("default-template");
      if (template.isPresent()) {
        forCreated = forCreated("caches created in code", template.get());
      }
      for (Xml cache : defaults.all("cache")) {
        String name = cache.required("name");
        byName.put(name, forCreated("cache \"" + name + "\"", cache.required("template")));
      }
    }
    Map<String, Spec> beneath = new HashMap<>();
    byName.keySet().forEach(name -> beneath.put(name, everyCache.spec()));
    boolean ownSerializers = !root.all("default-serializers").isEmpty();
    Set<String> names = new HashSet<>();
    for (Xml cache : root.all("cache")) {
      String name = cache.required("alias");
      if (!names.add(name)) {
        throw new IllegalArgumentException("cache \"" + name + "\" is declared twice; keep one");
      }
      String place = source + ": cache \"" + name + "\"";
      Draft draft = Problems.at(place, () -> declared(cache));
      // A lower tier serializes, so the application may rely on a put taking a copy.
      if ((draft.hasNote("<offheap>") || draft.hasNote("<disk>"))
          && !ownSerializers
          && !draft.hasNote("serializer ")) {
        draft.set(STORE_BY_VALUE, true);
      }
      byName.put(name, Problems.at(place, () -> draft.finish(place, loader)));
      // Ehcache counts for a declared cache unless the file says not to.
      beneath.put(name, Spec.EMPTY.with(STATISTICS, true).overlaidWith(everyCache.spec()));
    }
    return new ForeignSettings.Fixed(
        source + " (Ehcache)", names, beneath, everyCache.spec().overlaidWith(forCreated), byName);
  }

  private Spec forCreated(String caches, String template) {
    String place = source + ": " + caches + " (template \"" + template + "\")";
    Spec spec = Problems.at(place, () -> fromTemplate(template).finish(place, loader));
    return spec.without(Set.of(KEY_TYPE, VALUE_TYPE));
  }

  private Draft declared(Xml cache) {
    Draft draft = cache.attribute("uses-template").map(this::fromTemplate).orElseGet(Draft::new);
    apply(cache, draft);
    if (!draft.spec().has(MAXIMUM_SIZE)) {
      throw new IllegalArgumentException("it has no bound; add <heap> to it or to its template");
    }
    return draft;
  }

  private Draft fromTemplate(String name) {
    Xml template = templates.get(name);
    if (template == null) {
      throw new IllegalArgumentException(
          "there is no template \"" + name + "\"; use one of " + new TreeSet<>(templates.keySet()));
    }
    Draft draft = new Draft();
    apply(template, draft);
    return draft;
  }

  private void apply(Xml cache, Draft draft) {
    for (Xml child : cache.children()) {
      switch (child.name()) {
        case "key-type" -> type(KEY_TYPE, child, draft);
        case "value-type" -> type(VALUE_TYPE, child, draft);
        case "expiry" -> child.children().forEach(expiry -> expiry(expiry, draft));
        case "heap" -> resources(List.of(child), draft);
        case "resources" -> resources(child.children(), draft);
        case "mbeans" -> monitoring(child, draft);
        case "listeners" -> draft.note("<listeners>", "they are not called");
        case "loader-writer" -> draft.note("<loader-writer>", "nothing is loaded or written");
        default -> draft.note("<" + child.name() + ">", "it is ignored");
      }
    }
  }

  private static void monitoring(Xml element, Draft draft) {
    element.attribute("enable-statistics").ifPresent(flag -> draft.parse(STATISTICS, flag));
    element.attribute("enable-management").ifPresent(flag -> draft.parse(MANAGEMENT, flag));
  }

  private static void type(Option option, Xml type, Draft draft) {
    draft.set(option, type.text().isEmpty() ? null : type.text());
    Optional<String> copier = type.attribute("copier");
    if (copier.isPresent()) {
      boolean copies = !copier.get().endsWith(".IdentityCopier");
      // One flag covers keys and values, so copying either means copying both.
      draft.set(STORE_BY_VALUE, copies || draft.spec().has(STORE_BY_VALUE));
      if (copies && !copier.get().endsWith(".SerializingCopier")) {
        draft.note("copier " + copier.get(), "entries are copied by Java serialization");
      }
    }
    type.attribute("serializer")
        .ifPresent(name -> draft.note("serializer " + name, "it is ignored"));
  }

  private static void expiry(Xml expiry, Draft draft) {
    draft.set(EXPIRE_AFTER_WRITE, null);
    draft.set(EXPIRE_AFTER_ACCESS, null);
    draft.set(EXPIRY_POLICY, Classes.ETERNAL);
    draft.forget("an expiry class");
    String unit = expiry.attribute("unit").orElse("seconds");
    switch (expiry.name()) {
      case "ttl" -> draft.parse(EXPIRE_AFTER_WRITE, withUnit(expiry.text(), unit));
      case "tti" -> draft.parse(EXPIRE_AFTER_ACCESS, withUnit(expiry.text(), unit));
      case "none" -> {}
      case "class" -> {
        draft.set(EXPIRY_POLICY, null);
        draft.note("an expiry class", "entries expire only by a JCache policy set in code");
      }
      default ->
          throw new IllegalArgumentException(
              "<expiry> holds <" + expiry.name() + ">; use ttl, tti or none");
    }
  }

  private static String withUnit(String amount, String unit) {
    return amount.matches("[+\\d_.]+") ? amount + " " + unit : amount;
  }

  /** A cache's resources replace its template's as a whole. */
  private static void resources(List<Xml> tiers, Draft draft) {
    List.of("a bound in bytes", "<offheap>", "<disk>", UNKNOWN_SIZE).forEach(draft::forget);
    for (Xml tier : tiers) {
      if (!tier.name().equals("heap")) {
        draft.note("<" + tier.name() + ">", "entries are kept on the heap only, until shutdown");
      }
    }
    Optional<Xml> nearest =
        Stream.of("heap", "offheap", "disk")
            .flatMap(name -> tiers.stream().filter(tier -> tier.name().equals(name)))
            .findFirst();
    if (nearest.isEmpty() && !tiers.isEmpty()) {
      draft.boundByDefault(UNKNOWN_SIZE);
    } else if (nearest.isPresent()) {
      Xml tier = nearest.get();
      String unit =
          tier.attribute("unit")
              .orElse(tier.name().equals("heap") ? "entries" : "B")
              .toLowerCase(Locale.ROOT);
      long amount = Values.number(tier.text(), 0, Long.MAX_VALUE);
      if (unit.equals("entries")) {
        draft.set(MAXIMUM_SIZE, amount);
      } else if (BYTE_UNITS.contains(unit)) {
        draft.boundByBytes((long) (amount * Math.pow(1024, BYTE_UNITS.indexOf(unit))));
      } else {
        throw new IllegalArgumentException(
            "unknown unit \"" + unit + "\"; use entries, kB, MB or GB");
      }
    }
  }
}
