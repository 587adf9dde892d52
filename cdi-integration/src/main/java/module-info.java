/** Interceptors for the JCache annotations in Jakarta CDI, for any JCache provider. */
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module dev.satsuma.cdi {
  requires transitive cache.api;
  requires transitive jakarta.cdi;
  requires java.naming;
  requires static dev.satsuma;
  requires static jakarta.transaction;
  requires static jakarta.servlet;
  requires static org.eclipse.microprofile.config;
  requires static org.jspecify;

  exports dev.satsuma.cdi;

  // The container creates and injects these beans, and a provider may copy keys by reflection.
  opens dev.satsuma.cdi;
  opens dev.satsuma.cdi.internal;
  opens dev.satsuma.cdi.internal.container;

  provides jakarta.enterprise.inject.spi.Extension with
      dev.satsuma.cdi.CachingExtension;
  provides jakarta.enterprise.inject.build.compatible.spi.BuildCompatibleExtension with
      dev.satsuma.cdi.internal.container.LiteExtension;
}
