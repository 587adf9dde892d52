package dev.satsuma.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

public final class TextCodec implements Codec<String> {
  @Override
  public byte[] encode(String value) {
    return value.getBytes(UTF_8);
  }

  @Override
  public String decode(byte[] bytes, ClassLoader classLoader) {
    return new String(bytes, UTF_8);
  }
}
