/** Reads and checks the cache annotations of a bean class, once, at deployment. */
@NullMarked
package dev.satsuma.cdi.internal.model;

import org.jspecify.annotations.NullMarked;
