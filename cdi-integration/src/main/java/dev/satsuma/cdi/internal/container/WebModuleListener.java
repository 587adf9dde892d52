package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.ClassLoaders;
import jakarta.servlet.ServletContainerInitializer;
import jakarta.servlet.ServletContext;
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
    ClassLoaders.with(
        context.getClassLoader(),
        () -> {
          RunningApplications.moduleStarted();
          return context;
        });
  }
}
