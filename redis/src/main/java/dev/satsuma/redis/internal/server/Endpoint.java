package dev.satsuma.redis.internal.server;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * All that decides how to reach a deployment. Caches with equal endpoints share connections.
 *
 * @param credentials takes the place of the location's login
 */
public record Endpoint(
    Location location,
    @Nullable Credentials credentials,
    Login sentinelLogin,
    Tls tls,
    Duration timeout) {}
