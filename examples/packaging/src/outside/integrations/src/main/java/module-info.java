/** An application of the optional jars. */
module com.acme.integrations {
  requires dev.satsuma.cdi;

  uses jakarta.enterprise.inject.spi.Extension;
}
