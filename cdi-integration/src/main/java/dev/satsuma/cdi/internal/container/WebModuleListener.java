package dev.satsuma.cdi.internal.container;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Log;
import jakarta.servlet.ServletContainerInitializer;
import jakarta.servlet.ServletContext;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Set;

/**
 * Reports the start of each WAR. In an EAR, CDI tells only the WAR's own beans of it, and a WAR may
 * have none. Only servlet containers load this class.
 */
public class WebModuleListener implements ServletContainerInitializer {
  /** For the container. */
  public WebModuleListener() {}

  @Override
  public void onStartup(Set<Class<?>> classes, ServletContext context) {
    warnOfMisplacedSettings(context);
    ClassLoaders.with(
        context.getClassLoader(),
        () -> {
          RunningApplications.moduleStarted();
          return context;
        });
  }

  /** Whoever put such a file beside {@code web.xml} believes the caches to be bounded. */
  private static void warnOfMisplacedSettings(ServletContext context) {
    for (String folder : List.of("/", "/WEB-INF/", "/WEB-INF/lib/", "/META-INF/")) {
      Set<String> files = requireNonNullElse(context.getResourcePaths(folder), Set.of());
      for (String name : List.of("satsuma.properties", "satsuma-cdi.properties")) {
        if (files.contains(folder + name)) {
          Log.LOGGER.log(
              Level.WARNING,
              "%s%s of the WAR at \"%s\" is not on the class path, so its settings do not apply; move it into WEB-INF/classes"
                  .formatted(folder, name, context.getContextPath()));
        }
      }
    }
  }
}
