package dev.satsuma.examples.jakartaee;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.examples.jakartaee.ear.AnyBean;
import dev.satsuma.examples.jakartaee.ear.ExpiryServlet;
import dev.satsuma.examples.jakartaee.ear.ManagerProducer;
import dev.satsuma.examples.jakartaee.ear.Restocker;
import dev.satsuma.examples.jakartaee.ear.StockServlet;
import dev.satsuma.examples.jakartaee.ear.ejb.Audit;
import dev.satsuma.examples.jakartaee.ear.ejb.Stock;
import dev.satsuma.examples.jakartaee.ear.web.Quotes;
import dev.satsuma.examples.jakartaee.probe.Backend;
import dev.satsuma.examples.jakartaee.server.GlassFish;
import dev.satsuma.examples.jakartaee.server.OpenLiberty;
import dev.satsuma.examples.jakartaee.server.Server;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Adds the EAR layouts. Each cache's bound shows whose settings it got. */
abstract class EarSuite extends WarSuite {
  private static final String OWN = " in the WAR's default manager";
  private static final String TO_LIB = "into a jar in the EAR's lib directory";

  private Path ear;

  EarSuite(Server server) {
    super(server);
  }

  @AfterEach
  void undeploy() throws Exception {
    if (ear != null) {
      Path deployed = ear;
      ear = null;
      server.undeploy(deployed);
    }
  }

  /** Payara confuses classes of one name in two WARs, so a and b get packages of their own. */
  private static Archive war(String name) {
    return new Archive(name + ".war")
        .packageOf(Quotes.class)
        .renamePackage("ear/web", "ear/we" + name.charAt(0));
  }

  private static Archive bounded(int bound, Archive archive) {
    return archive.resource("satsuma.properties", "template.* = maximumSize=" + bound);
  }

  private static Archive producing(int bound, Archive war) {
    return war.classes(ManagerProducer.class)
        .resource("shop.properties", "template.* = maximumSize=" + bound);
  }

  private static Archive libSettings(int bound) {
    return bounded(bound, new Archive("lib/settings.jar"));
  }

  private static Archive ejbs() {
    return new Archive("stock.jar").classes(Stock.class);
  }

  private void works(Archive archive) throws Exception {
    ear = archive.write();
    boolean deployed = server.deploy(ear);
    assertThat(deployed).as(server.recentLog()).isTrue();
  }

  private void stops(Archive archive, String... message) throws Exception {
    ear = archive.write();
    assertThat(server.deploy(ear)).as("deployed").isFalse();
    assertThat(server.recentLog()).contains(message);
  }

  @Test
  void settingsInLibServeEveryModule() throws Exception {
    works(
        new Archive("common.ear")
            .satsuma()
            .with(libSettings(10), ejbs(), war("a1").classes(StockServlet.class), war("b1")));
    assertThat(get("/a1/quotes")).isEqualTo("bound 10");
    assertThat(get("/a1/stock")).isEqualTo("bound 10");
    assertThat(get("/b1/quotes")).isEqualTo("bound 10");
    assertThat(server.recentLog()).doesNotContain("may be unbounded");
  }

  @Test
  void warsWithSettingsOfTheirOwnHaveTheirOwnManagers() throws Exception {
    works(
        new Archive("separate.ear").satsuma().with(bounded(21, war("a2")), bounded(22, war("b2"))));
    assertThat(get("/a2/quotes")).isEqualTo("bound 21" + OWN);
    assertThat(get("/b2/quotes")).isEqualTo("bound 22" + OWN);
  }

  @Test
  void sharedCodeTakesTheSettingsOfTheOnlyWarThatHasAny() throws Exception {
    works(
        new Archive("adopted.ear")
            .satsuma()
            .with(ejbs(), bounded(30, war("a3").classes(StockServlet.class))));
    assertThat(get("/a3/stock")).isEqualTo("bound 30");
    assertThat(get("/a3/quotes")).isEqualTo("bound 30" + OWN);
  }

  @Test
  void warsMayEachBundleTheJarsWhereTheServerCanTellTheCopiesApart() throws Exception {
    Archive bundled =
        new Archive("bundled.ear")
            .with(bounded(41, war("a4").satsuma()), bounded(42, war("b4").satsuma()));
    if (server instanceof GlassFish) {
      stops(bundled, "Several WARs bundle satsuma-cdi", "into the EAR's lib directory");
      return;
    }
    works(bundled);
    assertThat(get("/a4/quotes")).isEqualTo("bound 41" + OWN);
    assertThat(get("/b4/quotes")).isEqualTo("bound 42" + OWN);
  }

  @Test
  void oneWarMayBundleTheJars() throws Exception {
    works(
        new Archive("single.ear")
            .with(
                bounded(45, war("a11").satsuma()), new Archive("b11.war").classes(AnyBean.class)));
    assertThat(get("/a11/quotes")).isEqualTo("bound 45" + OWN);
  }

  @Test
  void beansAndTheServersThreadsServeAnEarsCachesToo() throws Exception {
    Archive settings =
        new Archive("lib/settings.jar")
            .classes(Backend.class)
            .resource(
                "satsuma.properties",
                "cache.brief = expireAfterWrite=200ms, asyncListener="
                    + Backend.Listener.class.getName());
    works(
        new Archive("threads.ear")
            .satsuma()
            .with(
                settings.file("META-INF/beans.xml", ""),
                new Archive("a12.war").classes(ExpiryServlet.class, AnyBean.class)));
    assertThat(get("/a12/expiry")).isEqualTo("expiry in threads");
  }

  @Test
  void aProducerInOneWarLeavesItsSiblingTheDefaultManager() throws Exception {
    works(
        new Archive("producer.ear")
            .satsuma()
            .with(libSettings(50), producing(51, war("a5")), war("b5")));
    assertThat(get("/a5/quotes")).isEqualTo("bound 51");
    assertThat(get("/b5/quotes")).isEqualTo("bound 50");
  }

  @Test
  void aWarThatCannotSeeItsSiblingsSettingsStopsTheDeployment() throws Exception {
    stops(
        new Archive("unseen.ear").satsuma().with(bounded(60, war("a6")), war("b6")),
        "b6.war uses caches but cannot see",
        TO_LIB);
  }

  @Test
  void defaultsInASiblingsMicroProfileFileCountAsItsSettings() throws Exception {
    Archive configured =
        war("a16")
            .resource("META-INF/microprofile-config.properties", "satsuma.defaults=maximumSize=5");
    stops(
        new Archive("defaults.ear").satsuma().with(configured, war("b16")),
        "b16.war uses caches but cannot see");
  }

  @Test
  void sharedCodeBetweenTwoWarsSettingsStopsTheDeployment() throws Exception {
    stops(
        new Archive("undecided.ear")
            .satsuma()
            .with(ejbs(), bounded(71, war("a7")), bounded(72, war("b7"))),
        "cannot choose among the settings files of [a7.war, b7.war]",
        TO_LIB);
  }

  @Test
  void annotatedCodeThatCannotSeeTheJarsStopsTheDeployment() throws Exception {
    stops(
        new Archive("outside.ear")
            .libraries(Archive.API)
            .with(ejbs(), bounded(80, war("a8").libraries(Archive.PROVIDER, Archive.CDI))),
        "Stock] have cache annotations but cannot see satsuma-cdi");
  }

  @Test
  void settingsInAWarWithoutBeansAreNotPassedOver() throws Exception {
    Archive hidden =
        new Archive("static.ear").satsuma().with(ejbs(), bounded(90, new Archive("a9.war")));
    if (server instanceof OpenLiberty) {
      works(hidden);
      assertThat(server.recentLog()).contains("Open Liberty hides a WAR that has no bean", TO_LIB);
    } else {
      stops(hidden, "uses caches but cannot see", TO_LIB);
    }
  }

  @Test
  void aWarsOwnSettingsForTheSharedExtensionStopTheDeployment() throws Exception {
    stops(
        new Archive("extension.ear")
            .satsuma()
            .with(
                libSettings(10),
                war("a13").resource("satsuma-cdi.properties", "satsuma.cdi.singleFlight=false"),
                war("b13")),
        "a13.war has satsuma.cdi settings of its own",
        TO_LIB);
  }

  @Test
  void sharedCodeThatInjectsAWarsManagerStopsTheDeployment() throws Exception {
    stops(
        new Archive("injected.ear")
            .satsuma()
            .with(ejbs().classes(Audit.class), producing(140, war("a14"))),
        "Audit injects a CacheManager, and cannot see the WAR that produces it",
        TO_LIB);
  }

  @Test
  void oneCacheNameInTwoManagersStopsTheDeployment() throws Exception {
    stops(
        new Archive("split.ear")
            .satsuma()
            .with(libSettings(150), ejbs(), bounded(151, war("a15").classes(Restocker.class))),
        "both use the cache \"stock\", but have different managers",
        "the CacheManager producer of a15.war " + TO_LIB);
  }

  @Test
  void jarsThatAreInLibAndInAWarCountOnce() throws Exception {
    works(new Archive("twice.ear").satsuma().with(bounded(100, war("a10").satsuma())));
    assertThat(get("/a10/quotes")).isEqualTo("bound 100" + OWN);
  }
}
