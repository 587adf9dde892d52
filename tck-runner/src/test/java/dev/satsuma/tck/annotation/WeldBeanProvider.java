package dev.satsuma.tck.annotation;

import dev.satsuma.cdi.CachingExtension;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import javax.cache.annotation.BeanProvider;
import manager.CacheNameOnEachMethodBlogManagerImpl;
import manager.ClassLevelCacheConfigBlogManagerImpl;
import manager.UsingDefaultCacheNameBlogManagerImpl;

/** Gives the TCK's annotation tests their beans from Weld SE. */
public final class WeldBeanProvider implements BeanProvider {
  /** Boots on first use: the TCK hides a failure of our constructor, but not one of a lookup. */
  private static final class Container {
    // The TCK's beans have no scope annotation, so Weld would not discover them.
    static final SeContainer INSTANCE =
        SeContainerInitializer.newInstance()
            .disableDiscovery()
            .addExtensions(new CachingExtension())
            .addBeanClasses(
                CacheNameOnEachMethodBlogManagerImpl.class,
                ClassLevelCacheConfigBlogManagerImpl.class,
                UsingDefaultCacheNameBlogManagerImpl.class)
            .initialize();
  }

  @Override
  public <T> T getBeanByType(Class<T> type) {
    return Container.INSTANCE.select(type).get();
  }
}
