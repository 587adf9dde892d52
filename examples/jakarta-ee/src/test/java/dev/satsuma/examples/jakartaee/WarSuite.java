package dev.satsuma.examples.jakartaee;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.examples.jakartaee.ear.ManagerProducer;
import dev.satsuma.examples.jakartaee.ear.web.Quotes;
import dev.satsuma.examples.jakartaee.plain.PlainServlet;
import dev.satsuma.examples.jakartaee.probe.Backend;
import dev.satsuma.examples.jakartaee.server.Server;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What one WAR does on any server: the example's, with probes added. The server starts once. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class WarSuite {
  private static final String CACHES =
      """
      cache.loaded = loader=PROBES.Backend$Loader
      cache.refreshed = loader=PROBES.Backend$Loader, refreshAfterWrite=1ms
      cache.written = writer=PROBES.Writer, asyncListener=PROBES.Backend$Listener, expireAfterWrite=200ms
      cache.configured = maximumSize=5
      """
          .replace("PROBES", Backend.class.getPackageName());

  final Server server;
  private Path shop;

  WarSuite(Server server) {
    this.server = server;
  }

  boolean hasMicroProfile() {
    return true;
  }

  @BeforeAll
  void startAndDeploy() throws Exception {
    server.start();
    shop =
        deploy(
            Archive.shop()
                .packageOf(Backend.class)
                .resource("satsuma.properties", CACHES)
                .resource(
                    "META-INF/microprofile-config.properties",
                    "satsuma.cache.configured=maximumSize=7, eviction=adaptive"));
  }

  @AfterAll
  void stop() {
    server.stop();
  }

  Path deploy(Archive archive) throws Exception {
    Path file = archive.write();
    boolean deployed = server.deploy(file);
    assertThat(deployed).as(server.recentLog()).isTrue();
    return file;
  }

  String get(String path) throws Exception {
    // An error page is reduced to its words.
    return server.send("GET", path).body().replaceAll("(?s)<(style|script).*?</\\1>|<[^>]*>", "");
  }

  @Test
  @Order(1)
  void theDemoShowsAHitACommitAndARollback() throws Exception {
    assertThat(Demo.tour(server))
        .map(line -> line.substring(line.indexOf("-> ") + 3))
        .containsExactly(
            "null (database reads: 1)",
            "committed",
            "300 (database reads: 1)",
            "HTTP 400",
            "300 (database reads: 1)");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          commit           | own 2, other 1, then 2
          hits             | database reads 0
          rollback         | then 1
          rollbackOnly     | then 1
          failureAtCommit  | then 1
          timeout          | then 1
          removal          | own null, other 1, then null
          removalOfAll     | own null, other 1, then null
          uncommittedRow   | own 2, other null, then null
          requiresNew      | inner 1, outer 2, then 1 and 3
          concurrentMisses | [run 1] of 1
          asynchronous     | cached
          """)
  void readersSeeWhatIsCommittedAndTheirOwnChanges(String probe, String expected) throws Exception {
    assertThat(get("/shop/probe/transactions/" + probe)).isEqualTo(expected);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          provider       | urn:satsuma:default, bound 1000, default true
          components     | hit true, entries 1
          loadAll        | load in shop
          managedThread  | the server's
          refresh        | load in shop, load in shop
          writeAndExpiry | write in shop, expiry in shop
          validation     | not cached
          """)
  void theCachesUseTheServersBeansAndThreads(String probe, String expected) throws Exception {
    assertThat(get("/shop/probe/container/" + probe)).isEqualTo(expected);
  }

  @Test
  void microProfileConfigWinsOverTheFileWhereTheServerHasIt() throws Exception {
    assertThat(get("/shop/probe/container/config"))
        .isEqualTo(hasMicroProfile() ? "bound 7" : "bound 5");
  }

  @Test
  void aFallbackIsNotCached() throws Exception {
    assumeTrue(hasMicroProfile());
    assertThat(get("/shop/probe/container/fallback")).isEqualTo("guess, sun, sun");
  }

  @Test
  void aProducedManagerReplacesTheDefaultOne() throws Exception {
    Path war =
        deploy(
            new Archive("produced.war")
                .satsuma()
                .packageOf(Quotes.class)
                .classes(ManagerProducer.class)
                .resource("shop.properties", "template.* = maximumSize=40")
                .resource(
                    "satsuma-cdi.properties",
                    "satsuma.cdi.provider=dev.satsuma.jcache.SatsumaCachingProvider"));
    assertThat(get("/produced/quotes")).isEqualTo("bound 40");
    server.undeploy(war);
  }

  @Test
  void settingsBesideTheClassPathAreWarnedOf() throws Exception {
    Path war =
        deploy(
            new Archive("misplaced.war")
                .satsuma()
                .packageOf(Quotes.class)
                .file("WEB-INF/satsuma.properties", "template.* = maximumSize=40"));
    assertThat(get("/misplaced/quotes")).startsWith("bound null");
    assertThat(server.recentLog())
        .contains(
            "/WEB-INF/satsuma.properties of the WAR at \"/misplaced\" is not on the class path")
        .doesNotContain("This EAR");
    server.undeploy(war);
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void aSecondWarsMBeanSaysWhoseItIsAndARedeployedWarStartsAfresh() throws Exception {
    deploy(
        new Archive("plain.war")
            .libraries(Archive.API, Archive.PROVIDER)
            .classes(PlainServlet.class)
            .resource(
                "satsuma.properties",
                "cache.prices = statistics, loader=" + PlainServlet.Loader.class.getName()));
    assertThat(get("/plain/load")).as("JNDI in loadAll, without satsuma-cdi").isEqualTo("plain");
    assertThat(get("/plain/owners")).isEqualTo("{prices=shop, prices-2=plain}");

    server.undeploy(shop);
    assertThat(get("/plain/owners")).isEqualTo("{prices-2=plain}");

    assertThat(server.deploy(shop)).isTrue();
    theDemoShowsAHitACommitAndARollback();
    assertThat(get("/shop/probe/container/writeAndExpiry"))
        .isEqualTo("write in shop, expiry in shop");
    assertThat(get("/plain/owners")).isEqualTo("{prices=shop, prices-2=plain}");
  }
}
