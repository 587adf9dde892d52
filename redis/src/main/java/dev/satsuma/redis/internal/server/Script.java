package dev.satsuma.redis.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.codec.Base16;

/**
 * A Lua script. Users' text reaches it only as keys and arguments. After its own arguments it is
 * given one more: the suffix of the channels of the server that runs it.
 */
public record Script(String source, String digest) {
  public Script(String source) {
    this(source, sha1(source.getBytes(UTF_8)));
  }

  /** Returns the digest that Redis gives of some bytes. */
  public static String sha1(byte[] bytes) {
    return Base16.digest(bytes);
  }
}
