/**
 * Spring's cache abstraction on Satsuma. With this jar in a Spring Boot application that has
 * {@code @EnableCaching}, {@link dev.satsuma.spring.SatsumaCacheManager} is its cache manager.
 */
@NullMarked
package dev.satsuma.spring;

import org.jspecify.annotations.NullMarked;
