package dev.satsuma.jcache.internal.settings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.internal.spec.Placeholders;
import dev.satsuma.cache.internal.spec.Values;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * An element of a settings file. Names are local and in any case, and values have their
 * placeholders filled in. Attributes keep their order, which decides between synonyms in Ehcache 2.
 */
final class Xml {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([^{}]+)}");
  private static final Pattern CACHE2K_SCOPE =
      Pattern.compile("(?is)(env|sys|prop|top|cache|)\\.(.+)");

  private final @Nullable Xml parent;
  private final String localName;
  private final Map<String, String> attributes = new LinkedHashMap<>();
  private final List<Xml> children = new ArrayList<>();
  private final StringBuilder content = new StringBuilder();

  private Xml(@Nullable Xml parent, String localName) {
    this.parent = parent;
    this.localName = localName;
  }

  static Xml parse(SettingsFile file) {
    try {
      SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
      factory.setNamespaceAware(true);
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
      SAXParser parser = factory.newSAXParser();
      parser.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      parser.setProperty("jdk.xml.maxElementDepth", "" + SettingsFile.MAXIMUM_DEPTH);
      parser.setProperty("jdk.xml.totalEntitySizeLimit", "" + SettingsFile.MAXIMUM_BYTES);
      TreeBuilder tree = new TreeBuilder();
      parser.parse(new InputSource(new StringReader(Values.trim(file.text()))), tree);
      return requireNonNull(tree.current);
    } catch (SAXException | IOException | ParserConfigurationException e) {
      String line = e instanceof SAXParseException at ? ": line " + at.getLineNumber() : "";
      throw new CacheException(file.name() + line + ": fix the XML: " + e.getMessage(), e);
    }
  }

  private static final class TreeBuilder extends DefaultHandler {
    /** The innermost open element, and at the end the root. */
    private @Nullable Xml current;

    @Override
    public void startElement(String uri, String localName, String name, Attributes attributes) {
      Xml element = new Xml(current, localName);
      for (int i = 0; i < attributes.getLength(); i++) {
        element.attributes.put(attributes.getQName(i), attributes.getValue(i));
      }
      if (current != null) {
        current.children.add(element);
      }
      current = element;
    }

    @Override
    public void characters(char[] text, int start, int length) {
      requireNonNull(current).content.append(text, start, length);
    }

    @Override
    public void endElement(String uri, String localName, String name) {
      current = requireNonNullElse(requireNonNull(current).parent, current);
    }
  }

  /** Returns the element's name in lower case. */
  String name() {
    return localName.toLowerCase(Locale.ROOT);
  }

  /** Returns the element's name as it was written, for a message. */
  String tag() {
    return "<" + localName + ">";
  }

  List<Xml> children() {
    return Collections.unmodifiableList(children);
  }

  List<String> attributeNames() {
    return List.copyOf(attributes.keySet());
  }

  /** Returns the elements at the end of a path of names. */
  List<Xml> all(String... path) {
    Stream<Xml> found = Stream.of(this);
    for (String name : path) {
      found =
          found.flatMap(x -> x.children().stream()).filter(x -> x.name().equalsIgnoreCase(name));
    }
    return found.toList();
  }

  Optional<String> attribute(String name) {
    return attributes.entrySet().stream()
        .filter(attribute -> attribute.getKey().equalsIgnoreCase(name))
        .findFirst()
        .map(attribute -> filled(attribute.getValue()));
  }

  /** Returns the attribute or, failing that, the text of the child of this name. */
  String required(String name) {
    return attribute(name)
        .or(() -> all(name).stream().findFirst().map(Xml::text))
        .orElseThrow(() -> new IllegalArgumentException(tag() + " has no " + name + "; add it"));
  }

  String text() {
    return filled(content.toString());
  }

  private String filled(String text) {
    return filled(text, new AtomicInteger());
  }

  private String filled(String text, AtomicInteger references) {
    return Values.trim(
        VARIABLE
            .matcher(text)
            .replaceAll(found -> Matcher.quoteReplacement(variable(found.group(1), references))));
  }

  /** Beside Satsuma's own placeholders, this knows cache2k's scopes and its properties. */
  private String variable(String reference, AtomicInteger references) {
    String[] parts = reference.split(":-?", 2);
    String name = parts[0];
    String value = name.isEmpty() ? null : System.getProperty(name);
    Matcher scoped = CACHE2K_SCOPE.matcher(name);
    Xml root = root();
    if (value == null && scoped.matches()) {
      String key = scoped.group(2);
      value =
          switch (scoped.group(1).toLowerCase(Locale.ROOT)) {
            case "env" -> System.getenv(key);
            case "sys" -> System.getProperty(key);
            case "top" -> root.textAt(key, references);
            case "prop" -> root.textAt("properties." + key, references);
            default -> enclosing(scoped.group(1)).textAt(key, references);
          };
    }
    if (value == null) {
      value = root.textAt("properties." + name, references);
    }
    if (value == null) {
      value = Placeholders.lookUp(name);
    }
    if (value == null && parts.length == 1) {
      throw new IllegalArgumentException("${" + name + "} has no value; set it or replace it");
    }
    return value == null ? parts[1] : value;
  }

  private Xml root() {
    return parent == null ? this : parent.root();
  }

  /** Returns the nearest element of this name around this one; for no name, the parent. */
  private Xml enclosing(String name) {
    Xml found = this;
    while (found.parent != null) {
      found = found.parent;
      if (name.isEmpty() || found.name().equalsIgnoreCase(name)) {
        break;
      }
    }
    return found;
  }

  private @Nullable String textAt(String path, AtomicInteger references) {
    List<Xml> found = all(path.split("\\.", -1));
    if (found.isEmpty()) {
      return null;
    }
    if (references.incrementAndGet() > SettingsFile.MAXIMUM_DEPTH) {
      throw new IllegalArgumentException(
          path + " leads to over 64 references; check that it does not refer to itself");
    }
    return found.get(0).filled(found.get(0).content.toString(), references);
  }
}
