/**
 * Implements Spring's cache abstraction with Satsuma. Add this jar to a Spring Boot application
 * that has {@code @EnableCaching}, and a {@link dev.satsuma.spring.SatsumaCacheManager} becomes its
 * cache manager.
 */
@NullMarked
package dev.satsuma.spring;

import org.jspecify.annotations.NullMarked;
