package dev.satsuma.examples.jakartaee.server;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The standalone profile, which has no clustering, with fault tolerance and without management. */
public final class WildFly extends Server {
  private final Path deployments = folder.resolve("deployments");

  public WildFly() {
    super("wildfly");
  }

  @Override
  public void start() throws Exception {
    Path home = DISTRIBUTIONS.resolve("wildfly-" + System.getProperty("wildfly.version"));
    Path configuration = Files.createDirectory(folder.resolve("configuration"));
    Files.createDirectory(deployments);
    try (Stream<Path> files = Files.list(home.resolve("standalone/configuration"))) {
      for (Path file : files.toList()) {
        Files.copy(file, configuration.resolve(file.getFileName()));
      }
    }
    Path profile = configuration.resolve("standalone.xml");
    Files.writeString(
        profile,
        Files.readString(profile)
            .replaceFirst("(?s)<management-interfaces>.*</management-interfaces>", "")
            .replaceAll("<subsystem xmlns=\"urn:wildfly:(health|metrics):[^>]*/>", "")
            .replace("<remoting-connector/>", "")
            .replaceFirst("<https-listener [^>]*>", "")
            .replace("scan-interval=\"5000\"", "scan-interval=\"100\" auto-deploy-zipped=\"false\"")
            .replace(
                "</extensions>",
                "<extension module=\"org.wildfly.extension.microprofile.fault-tolerance-smallrye\"/></extensions>")
            .replace(
                "</profile>",
                "<subsystem xmlns=\"urn:wildfly:microprofile-fault-tolerance-smallrye:1.0\"/></profile>"));
    var command =
        new ProcessBuilder(
            "sh",
            home.resolve("bin/standalone.sh").toString(),
            "-b=" + LOOPBACK,
            "-bmanagement=" + LOOPBACK,
            "-Djboss.http.port=" + port,
            "-Djboss.server.base.dir=" + folder);
    command.environment().put("JAVA_OPTS", String.join(" ", JVM_OPTIONS));
    launch(command, "WFLYSRV002[56]");
  }

  @Override
  public boolean deploy(Path archive) throws Exception {
    markLog();
    Files.copy(archive, marker(archive, ""));
    Files.createFile(marker(archive, ".dodeploy"));
    await(
        () ->
            Files.exists(marker(archive, ".deployed")) || Files.exists(marker(archive, ".failed")));
    return Files.exists(marker(archive, ".deployed"));
  }

  @Override
  public void undeploy(Path archive) throws Exception {
    markLog();
    Files.delete(marker(archive, ""));
    if (Files.deleteIfExists(marker(archive, ".deployed"))) {
      awaitLog("WFLYSRV0009: Undeployed \"" + archive.getFileName());
    }
  }

  private Path marker(Path archive, String suffix) {
    return deployments.resolve(archive.getFileName() + suffix);
  }
}
