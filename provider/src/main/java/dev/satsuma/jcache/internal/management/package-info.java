/** Statistics, and the MXBeans that show them. */
@NullMarked
package dev.satsuma.jcache.internal.management;

import org.jspecify.annotations.NullMarked;
