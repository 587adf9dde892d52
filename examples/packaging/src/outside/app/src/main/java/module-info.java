/** An application that neither exports nor opens the classes that it caches. */
module com.acme.app {
  requires dev.satsuma;
  requires java.management;
}
