/** A web application whose greetings are cached. */
@NullMarked
package dev.satsuma.examples.tomcat;

import org.jspecify.annotations.NullMarked;
