package dev.satsuma.examples.jakartaee.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.ZipFile;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** GlassFish, or Payara, which descends from it. {@link EmbeddedMain} runs either. */
public final class GlassFish extends Server {
  private static final List<String> OPENED =
      List.of(
          "java.base/java.io",
          "java.base/java.lang",
          "java.base/java.net",
          "java.base/java.nio",
          "java.base/java.util",
          "java.base/jdk.internal.loader",
          "java.base/sun.net.www.protocol.jar",
          "java.base/sun.net.www.protocol.jrt",
          "java.base/sun.nio.ch",
          "java.base/sun.nio.fs",
          "java.management/sun.management",
          "java.naming/javax.naming.spi",
          "java.rmi/sun.rmi.transport",
          "jdk.management/com.sun.management.internal");

  /** Whatever would listen, look for a cluster or phone home. */
  private static final List<String> SWITCHED_OFF =
      List.of(
          "network-listener",
          "iiop-listener",
          "jmx-connector",
          "hazelcast-config-specific-configuration",
          "phone-home-runtime-configuration");

  private final String artifact;
  private final String domainXml;

  private GlassFish(String artifact, String domainXml) {
    super(artifact);
    this.artifact = artifact;
    this.domainXml = domainXml;
  }

  public static Server embedded() {
    return new GlassFish("glassfish-embedded-all", "org/glassfish/embed/domain.xml");
  }

  public static Server payaraEmbedded() {
    return new GlassFish("payara-embedded-all", "config/domain.xml");
  }

  public static Server payaraMicro() {
    return new GlassFish("payara-micro", "MICRO-INF/domain/domain.xml");
  }

  @Override
  public void start() throws Exception {
    Path jar = DISTRIBUTIONS.resolve(artifact + ".jar");
    List<String> command = new ArrayList<>(JVM_OPTIONS);
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    OPENED.forEach(name -> command.add("--add-opens=" + name + "=ALL-UNNAMED"));
    command.addAll(
        List.of(
            "-Djava.io.tmpdir=" + folder,
            "-Dhazelcast.phone.home.enabled=false",
            "-cp",
            jar + File.pathSeparator + mainClassAlone(),
            EmbeddedMain.class.getName(),
            artifact,
            confinedDomain(jar).toString()));
    launch(new ProcessBuilder(command), EmbeddedMain.DONE);
  }

  /** The server must not see the applications' classes. */
  private Path mainClassAlone() throws Exception {
    String name = EmbeddedMain.class.getName().replace('.', '/') + ".class";
    Path copy = folder.resolve("main").resolve(name);
    Files.createDirectories(copy.getParent());
    try (InputStream in = getClass().getClassLoader().getResourceAsStream(name)) {
      Files.copy(in, copy);
    }
    return folder.resolve("main");
  }

  private Path confinedDomain(Path jar) throws Exception {
    Document domain;
    try (var zip = new ZipFile(jar.toFile())) {
      domain =
          DocumentBuilderFactory.newDefaultInstance()
              .newDocumentBuilder()
              .parse(zip.getInputStream(zip.getEntry(domainXml)));
    }
    if (artifact.equals("payara-embedded-all")) {
      // These two are on by default, and the file does not mention them.
      for (String tag : List.of("phone-home-runtime-configuration", "jms-service")) {
        each(domain, "config", config -> config.appendChild(domain.createElement(tag)));
      }
      // The server refuses to disable its listener for administration, so it goes altogether.
      each(domain, "network-listener", GlassFish::removeIfForAdministration);
      each(domain, "virtual-server", GlassFish::removeIfForAdministration);
    }
    SWITCHED_OFF.forEach(tag -> each(domain, tag, part -> part.setAttribute("enabled", "false")));
    each(domain, "jms-service", jms -> jms.setAttribute("type", "DISABLED"));
    each(
        domain,
        "*",
        part -> {
          if (part.hasAttribute("address") || part.getTagName().equals("network-listener")) {
            part.setAttribute("address", LOOPBACK);
          }
          if (part.getTagName().equals("network-listener")
              && part.getAttribute("name").equals("http-listener")) {
            part.setAttribute("port", String.valueOf(port));
            part.setAttribute("enabled", "true");
          }
          // H2 would open a port for the server's own database.
          if (part.getAttribute("value").contains(";AUTO_SERVER=TRUE")) {
            part.setAttribute("value", part.getAttribute("value").replace(";AUTO_SERVER=TRUE", ""));
          }
        });
    Path file = folder.resolve("domain.xml");
    TransformerFactory.newDefaultInstance()
        .newTransformer()
        .transform(new DOMSource(domain), new StreamResult(file.toFile()));
    return file;
  }

  private static void removeIfForAdministration(Element part) {
    if (part.getAttribute("name").equals("admin-listener")
        || part.getAttribute("id").equals("__asadmin")) {
      part.getParentNode().removeChild(part);
    }
  }

  private static void each(Document domain, String tag, Consumer<Element> action) {
    NodeList found = domain.getElementsByTagName(tag);
    for (int i = 0; i < found.getLength(); i++) {
      action.accept((Element) found.item(i));
    }
  }

  @Override
  public boolean deploy(Path archive) throws Exception {
    return command(applicationName(archive) + " " + archive.toAbsolutePath());
  }

  @Override
  public void undeploy(Path archive) throws Exception {
    command(applicationName(archive));
  }

  private boolean command(String line) throws Exception {
    markLog();
    process.getOutputStream().write((line + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    return awaitLog(EmbeddedMain.DONE + "(true|false)").endsWith("true");
  }
}
