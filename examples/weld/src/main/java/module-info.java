// Open, because the container subclasses and injects its beans.
open module dev.satsuma.examples.weld {
  requires dev.satsuma.cdi;
  requires static org.jspecify;
}
