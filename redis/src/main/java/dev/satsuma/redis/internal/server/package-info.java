/** Connections to a Redis deployment: routing, retries, heartbeats and what the server pushes. */
@NullMarked
package dev.satsuma.redis.internal.server;

import org.jspecify.annotations.NullMarked;
