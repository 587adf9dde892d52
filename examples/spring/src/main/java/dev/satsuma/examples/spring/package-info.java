/** Spring Boot's caching on Satsuma, set up by an Ehcache file. */
@NullMarked
package dev.satsuma.examples.spring;

import org.jspecify.annotations.NullMarked;
