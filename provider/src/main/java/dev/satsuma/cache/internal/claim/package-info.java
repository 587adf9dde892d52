/** What threads wait for on a key, and the check that a wait can end. */
@NullMarked
package dev.satsuma.cache.internal.claim;

import org.jspecify.annotations.NullMarked;
