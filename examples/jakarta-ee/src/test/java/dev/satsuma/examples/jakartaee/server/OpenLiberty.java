package dev.satsuma.examples.jakartaee.server;

import java.nio.file.Files;
import java.nio.file.Path;

/** The web profile, with Concurrency and two parts of MicroProfile. */
public final class OpenLiberty extends Server {
  private static final String CONFIGURATION =
      """
      <server>
        <featureManager>
          <feature>webProfile-10.0</feature>
          <feature>concurrent-3.0</feature>
          <feature>enterpriseBeansLite-4.0</feature>
          <feature>mpConfig-3.1</feature>
          <feature>mpFaultTolerance-4.0</feature>
        </featureManager>
        <httpEndpoint id="defaultHttpEndpoint" host="%s" httpPort="%d" httpsPort="-1"/>
        <applicationMonitor pollingRate="100ms"/>
        <applicationManager autoExpand="true" startTimeout="5m"/>
        <webContainer deferServletLoad="false"/>
      </server>
      """;

  private final Path dropins = folder.resolve("servers/suite/dropins");

  public OpenLiberty() {
    super("liberty");
  }

  @Override
  public void start() throws Exception {
    Files.createDirectories(dropins);
    // This server takes JDBC drivers only from its shared libraries.
    Path shared = Files.createDirectories(dropins.resolveSibling("lib/global"));
    try (var drivers = Files.newDirectoryStream(Path.of("target/shop/WEB-INF/lib"), "h2-*.jar")) {
      Files.copy(drivers.iterator().next(), shared.resolve("h2.jar"));
    }
    Files.writeString(
        dropins.resolveSibling("server.xml"), CONFIGURATION.formatted(LOOPBACK, port));
    Files.write(dropins.resolveSibling("jvm.options"), JVM_OPTIONS);
    var command =
        new ProcessBuilder(
            "sh", DISTRIBUTIONS.resolve("wlp/bin/server").toString(), "run", "suite");
    command.environment().put("WLP_USER_DIR", folder.toString());
    launch(command, "CWWKF0011I");
  }

  @Override
  public boolean deploy(Path archive) throws Exception {
    markLog();
    // Moved into place, so that the server never sees half of it.
    Path copy = Files.copy(archive, folder.resolve(archive.getFileName()));
    Files.move(copy, dropins.resolve(archive.getFileName()));
    String outcome = awaitLog("CWWKZ00(0[1-4]|12)[IE]: .*" + applicationName(archive));
    return outcome.startsWith("CWWKZ0001I") || outcome.startsWith("CWWKZ0003I");
  }

  @Override
  public void undeploy(Path archive) throws Exception {
    boolean failed =
        recentLog().matches("(?s).*CWWKZ00(0[24]E|12I): [^\n]*" + applicationName(archive) + ".*");
    markLog();
    Files.delete(dropins.resolve(archive.getFileName()));
    if (!failed) {
      awaitLog("CWWKZ0009I: .*" + applicationName(archive));
    }
  }
}
