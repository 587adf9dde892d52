/**
 * Makes the JCache annotations work in Jakarta CDI, with any JCache provider. Add this jar to an
 * application, and {@code @CacheResult}, {@code @CachePut}, {@code @CacheRemove} and
 * {@code @CacheRemoveAll} take effect on its beans. To inject a cache, use {@link
 * dev.satsuma.cdi.NamedCache}.
 */
@NullMarked
package dev.satsuma.cdi;

import org.jspecify.annotations.NullMarked;
