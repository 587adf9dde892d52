package dev.satsuma.jcache.internal.settings;

import dev.satsuma.cache.internal.spec.Values;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** An element of a settings file. Names are local and in any case; values have ${} filled in. */
final class Xml {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([^{}]+)}");
  private static final Pattern CACHE2K_SCOPE =
      Pattern.compile("(?is)(env|sys|prop|top|cache|)\\.(.+)");

  private final Element element;

  private Xml(Element element) {
    this.element = element;
  }

  static Xml parse(SettingsFile file) {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setNamespaceAware(true);
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
      factory.setAttribute(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      factory.setAttribute("jdk.xml.maxElementDepth", SettingsFile.MAXIMUM_DEPTH);
      factory.setAttribute("jdk.xml.totalEntitySizeLimit", SettingsFile.MAXIMUM_BYTES);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      InputSource text = new InputSource(new StringReader(Values.trim(file.text())));
      return new Xml(builder.parse(text).getDocumentElement());
    } catch (SAXException | IOException | ParserConfigurationException e) {
      String line = e instanceof SAXParseException at ? ": line " + at.getLineNumber() : "";
      throw new CacheException(file.name() + line + ": mend the XML: " + e.getMessage(), e);
    }
  }

  /** Returns the element's name in lower case. */
  String name() {
    return element.getLocalName().toLowerCase(Locale.ROOT);
  }

  List<Xml> children() {
    List<Xml> children = new ArrayList<>();
    for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child) {
        children.add(new Xml(child));
      }
    }
    return children;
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
    for (int i = 0; i < element.getAttributes().getLength(); i++) {
      Node attribute = element.getAttributes().item(i);
      if (attribute.getNodeName().equalsIgnoreCase(name)) {
        return Optional.of(filled(attribute.getNodeValue()));
      }
    }
    return Optional.empty();
  }

  /** Returns the attribute or, failing that, the text of the child of this name. */
  String required(String name) {
    return attribute(name)
        .or(() -> all(name).stream().findFirst().map(Xml::text))
        .orElseThrow(
            () -> new IllegalArgumentException("<" + name() + "> has no " + name + "; add it"));
  }

  String text() {
    return filled(element.getTextContent());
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

  /** Ehcache's variables are system properties; the scopes and {@code :-default} are cache2k's. */
  private String variable(String reference, AtomicInteger references) {
    String[] parts = reference.split(":-", 2);
    String name = parts[0];
    String value = System.getProperty(name);
    Matcher scoped = CACHE2K_SCOPE.matcher(name);
    Xml root = new Xml(element.getOwnerDocument().getDocumentElement());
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
    if (value == null && parts.length == 1) {
      throw new IllegalArgumentException("${" + name + "} has no value; set it or replace it");
    }
    return value == null ? parts[1] : value;
  }

  /** Returns the nearest element of this name around this one; for no name, the parent. */
  private Xml enclosing(String name) {
    Xml found = this;
    while (found.element.getParentNode() instanceof Element parent) {
      found = new Xml(parent);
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
    return found.get(0).filled(found.get(0).element.getTextContent(), references);
  }
}
