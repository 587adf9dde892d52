/**
 * Satsuma as a JCache (JSR-107) provider. A program that uses only {@code javax.cache} needs
 * nothing from this package; it holds the settings and extensions that the standard leaves out.
 */
@NullMarked
package dev.satsuma.jcache;

import org.jspecify.annotations.NullMarked;
