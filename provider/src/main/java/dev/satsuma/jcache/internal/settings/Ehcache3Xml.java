package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.KEY_TYPE;
import static dev.satsuma.cache.internal.spec.Option.MANAGEMENT;
import static dev.satsuma.cache.internal.spec.Option.STATISTICS;
import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;
import static dev.satsuma.cache.internal.spec.Option.VALUE_TYPE;

import dev.satsuma.cache.internal.spec.ByteSizes;
import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Values;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Reads Ehcache 3 XML with its JSR-107 extension. */
final class Ehcache3Xml {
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
  private final Xml root;
  private final ClassLoader loader;
  private final Map<String, Xml> templates = new HashMap<>();

  private Ehcache3Xml(String source, Xml root, ClassLoader loader) {
    this.root = root;
    this.source = source;
    this.loader = loader;
  }

  static ForeignSettings read(String source, Xml root, ClassLoader loader) {
    return new Ehcache3Xml(source, root, loader).read();
  }

  private ForeignSettings read() {
    for (Xml child : root.children()) {
      if (!TOP_LEVEL.contains(child.name())) {
        Diagnostics.warn(source, child.tag() + " is not supported: it is ignored");
      }
    }
    for (Xml service : root.all("service")) {
      service.children().stream()
          .filter(child -> !child.name().equals("defaults"))
          .forEach(
              child ->
                  Diagnostics.warn(
                      source, "service <" + child.name() + "> is not supported: it is ignored"));
    }
    root.all("cache-template")
        .forEach(template -> templates.put(template.required("name"), template));
    Translation everyCache = new Translation();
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
    Map<String, Translation> declared = new LinkedHashMap<>();
    for (Xml cache : root.all("cache")) {
      String name = cache.required("alias");
      if (declared.put(name, Diagnostics.at(placeOf(name), () -> declared(name, cache))) != null) {
        throw new IllegalArgumentException("cache \"" + name + "\" is declared twice; keep one");
      }
    }
    applyTiers(declared.values());
    boolean ownSerializers = !root.all("default-serializers").isEmpty();
    declared.forEach(
        (name, cache) -> {
          Tiers tiers = cache.tiers();
          // A lower tier serializes, so the application may rely on a put taking a copy.
          if (tiers != null
              && tiers.hasLowerTier()
              && !ownSerializers
              && !cache.hasNote("serializer ")) {
            cache.set(STORE_BY_VALUE, true);
          }
          byName.put(name, cache.finish(placeOf(name), loader));
          // Ehcache counts for a declared cache unless the file says not to.
          beneath.put(name, Spec.EMPTY.with(STATISTICS, true).overlaidWith(everyCache.spec()));
        });
    return new ForeignSettings.Fixed(
        source + " (Ehcache)",
        Set.copyOf(declared.keySet()),
        Set.of(),
        beneath,
        everyCache.spec().overlaidWith(forCreated),
        byName);
  }

  private void applyTiers(Collection<Translation> caches) {
    Tiers.applyAll(
        caches,
        loader,
        () -> root.all("persistence").stream().findFirst().map(p -> p.required("directory")));
  }

  private String placeOf(String name) {
    return source + ": cache \"" + name + "\"";
  }

  private Spec forCreated(String caches, String template) {
    String place = source + ": " + caches + " (template \"" + template + "\")";
    Translation translation = Diagnostics.at(place, () -> fromTemplate(template));
    translation.dropTypes();
    applyTiers(List.of(translation));
    return translation.finish(place, loader);
  }

  private Translation declared(String name, Xml cache) {
    Translation translation =
        cache.attribute("uses-template").map(this::fromTemplate).orElseGet(Translation::new);
    apply(cache, translation);
    boolean isBounded = translation.tiers() != null || translation.spec().isBounded();
    if (!isBounded && !TimestampsRegion.hasName(name)) {
      throw new IllegalArgumentException("it has no bound; add <heap> to it or to its template");
    }
    return translation;
  }

  private Translation fromTemplate(String name) {
    Xml template = templates.get(name);
    if (template == null) {
      throw new IllegalArgumentException(
          "there is no template \"" + name + "\"; use one of " + new TreeSet<>(templates.keySet()));
    }
    Translation translation = new Translation();
    apply(template, translation);
    return translation;
  }

  private void apply(Xml cache, Translation translation) {
    for (Xml child : cache.children()) {
      switch (child.name()) {
        case "key-type" -> type(KEY_TYPE, child, translation);
        case "value-type" -> type(VALUE_TYPE, child, translation);
        case "expiry" -> child.children().forEach(expiry -> expiry(expiry, translation));
        case "heap" -> resources(List.of(child), translation);
        case "resources" -> resources(child.children(), translation);
        case "mbeans" -> monitoring(child, translation);
        case "listeners" -> translation.note("<listeners>", "they are not called");
        case "loader-writer" -> translation.note("<loader-writer>", "nothing is loaded or written");
        default -> translation.note(child.tag(), "it is ignored");
      }
    }
  }

  private static void monitoring(Xml element, Translation translation) {
    element.attribute("enable-statistics").ifPresent(flag -> translation.parse(STATISTICS, flag));
    element.attribute("enable-management").ifPresent(flag -> translation.parse(MANAGEMENT, flag));
  }

  private static void type(Option option, Xml type, Translation translation) {
    translation.set(option, type.text().isEmpty() ? null : type.text());
    Optional<String> copier = type.attribute("copier");
    if (copier.isPresent()) {
      boolean copies = !copier.get().endsWith(".IdentityCopier");
      // One flag covers keys and values, so copying either means copying both.
      translation.set(STORE_BY_VALUE, copies || translation.spec().has(STORE_BY_VALUE));
      if (copies && !copier.get().endsWith(".SerializingCopier")) {
        translation.note("copier " + copier.get(), "entries are copied by Java serialization");
      }
    }
    type.attribute("serializer")
        .ifPresent(name -> translation.note("serializer " + name, "it is ignored"));
  }

  private static void expiry(Xml expiry, Translation translation) {
    translation.set(EXPIRE_AFTER_WRITE, null);
    translation.set(EXPIRE_AFTER_ACCESS, null);
    translation.set(EXPIRY_POLICY, Classes.ETERNAL);
    translation.forget("an expiry class");
    String unit = expiry.attribute("unit").orElse("seconds");
    switch (expiry.name()) {
      case "ttl" -> translation.parse(EXPIRE_AFTER_WRITE, withUnit(expiry.text(), unit));
      case "tti" -> translation.parse(EXPIRE_AFTER_ACCESS, withUnit(expiry.text(), unit));
      case "none" -> {}
      case "class" -> {
        translation.set(EXPIRY_POLICY, null);
        translation.note("an expiry class", "entries expire only by a JCache policy set in code");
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
  private static void resources(List<Xml> elements, Translation translation) {
    if (elements.isEmpty()) {
      return;
    }
    translation.forget(UNKNOWN_SIZE);
    Map<String, Tiers.Capacity> capacities = new HashMap<>();
    boolean persistent = false;
    for (Xml tier : elements) {
      if (Set.of("heap", "offheap", "disk").contains(tier.name())) {
        String unit = tier.attribute("unit").orElse(tier.name().equals("heap") ? "entries" : "B");
        capacities.put(tier.name(), capacity(Values.number(tier.text(), 0, Long.MAX_VALUE), unit));
        persistent |= tier.attribute("persistent").map(Values::flag).orElse(false);
      } else {
        translation.note(tier.tag(), "each process has its own cache, on its heap");
      }
    }
    if (capacities.isEmpty()) {
      translation.setTiers(null);
      translation.boundByDefault(UNKNOWN_SIZE);
    } else {
      translation.setTiers(
          new Tiers(
              capacities.get("heap"),
              capacities.get("offheap"),
              capacities.get("disk"),
              persistent));
    }
  }

  static Tiers.Capacity capacity(long amount, String unit) {
    if (unit.equalsIgnoreCase("entries")) {
      return new Tiers.Entries(amount);
    } else if (!unit.matches("(?i)[KMGTP]?B")) {
      throw new IllegalArgumentException(
          "unknown unit \"" + unit + "\"; use entries, kB, MB or GB");
    }
    return new Tiers.Bytes(ByteSizes.parse(amount + unit));
  }
}
