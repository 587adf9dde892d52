/** A price list behind JAX-RS, whose EJB caches what it reads from the database. */
@NullMarked
package dev.satsuma.examples.jakartaee;

import org.jspecify.annotations.NullMarked;
