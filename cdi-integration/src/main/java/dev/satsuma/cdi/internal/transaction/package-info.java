/** Holds back the changes and results of a JTA transaction until it commits. */
@NullMarked
package dev.satsuma.cdi.internal.transaction;

import org.jspecify.annotations.NullMarked;
