/** What each cache annotation does around a call. */
@NullMarked
package dev.satsuma.cdi.internal.operation;

import org.jspecify.annotations.NullMarked;
