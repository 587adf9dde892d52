/**
 * The JCache annotations in Jakarta CDI. With this jar in an application, beans that carry
 * {@code @CacheResult}, {@code @CachePut}, {@code @CacheRemove} or {@code @CacheRemoveAll} are
 * cached, by any JCache provider.
 */
@NullMarked
package dev.satsuma.cdi;

import org.jspecify.annotations.NullMarked;
