/** Hibernate's second-level and query caches on Satsuma. */
@NullMarked
package dev.satsuma.examples.hibernate;

import org.jspecify.annotations.NullMarked;
