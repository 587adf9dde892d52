/** An application of the optional jars. */
module com.acme.integrations {
  requires dev.satsuma.cdi;
  requires dev.satsuma.redis;

  uses jakarta.enterprise.inject.spi.Extension;
}
