/** Delivery of removal notices and announcements: outside locks, and in order for each key. */
@NullMarked
package dev.satsuma.cache.internal.notification;

import org.jspecify.annotations.NullMarked;
