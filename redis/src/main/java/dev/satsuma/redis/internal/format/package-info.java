/** The bytes that go to Redis. Every later release must read them: see docs/shared-format.md. */
@NullMarked
package dev.satsuma.redis.internal.format;

import org.jspecify.annotations.NullMarked;
