package dev.satsuma.examples.jakartaee.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.beans.Expression;
import java.io.BufferedReader;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.Collection;

/**
 * Runs an embedded GlassFish or Payara. A line of input with a name and a file deploys the file,
 * and one with a name alone undeploys. The servers' jars clash with each other and with the tests'
 * class path, so they are called by reflection.
 */
public final class EmbeddedMain {
  static final String DONE = "Command done; deployed: ";

  private EmbeddedMain() {}

  public static void main(String[] arguments) throws Exception {
    // Payara takes System.out over.
    var out = new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);
    boolean micro = arguments[0].equals("payara-micro");
    File domain = new File(arguments[1]);
    Object deployer = micro ? startMicro(domain) : startEmbedded(domain);
    out.println(DONE);
    var in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String[] words = line.split(" ", 2);
      String name = words[0];
      if (words.length == 1) {
        call(
            deployer, "undeploy", micro ? new Object[] {name} : new Object[] {name, new String[0]});
      } else if (micro) {
        call(deployer, "deploy", name, name, new File(words[1]));
      } else {
        call(deployer, "deploy", new File(words[1]), new String[] {"--name=" + name});
      }
      Object deployed =
          call(deployer, micro ? "getDeployedApplicationNames" : "getDeployedApplications");
      out.println(DONE + ((Collection<?>) deployed).contains(name));
    }
    // The input ends when the process that started this one has gone.
    System.exit(0);
  }

  private static Object startEmbedded(File domain) throws Exception {
    Object properties = call(Class.forName("org.glassfish.embeddable.GlassFishProperties"), "new");
    call(properties, "setConfigFileURI", domain.toURI().toString());
    Object runtime = call(Class.forName("org.glassfish.embeddable.GlassFishRuntime"), "bootstrap");
    Object server = call(runtime, "newGlassFish", properties);
    call(server, "start");
    return call(server, "getDeployer");
  }

  private static Object startMicro(File domain) throws Exception {
    String[] options = {"--nocluster", "--disablephonehome", "--domainconfig", domain.getPath()};
    Class<?> launcher = Class.forName("fish.payara.micro.boot.PayaraMicroLauncher");
    return call(call(launcher, "create", (Object) options), "getRuntime");
  }

  private static Object call(Object target, String method, Object... arguments) throws Exception {
    return new Expression(target, method, arguments).getValue();
  }
}
