package dev.satsuma.redis.internal.server;

import io.lettuce.core.protocol.CommandType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command or script, for the server that has its keys.
 *
 * @param arguments strings, numbers and byte arrays
 * @param repeatable whether it may be sent again when its reply was lost
 * @param tracked whether the server is to report the next change of the keys
 */
public record Request(
    CommandType type,
    @Nullable Script script,
    List<String> keys,
    List<Object> arguments,
    boolean repeatable,
    boolean tracked) {

  /** Returns a request that is never sent twice. */
  public static Request once(Script script, List<String> keys, Object... arguments) {
    return new Request(CommandType.EVALSHA, script, keys, List.of(arguments), false, false);
  }

  /** Returns a request for which running twice is the same as running once. */
  public static Request idempotent(Script script, String key, Object... arguments) {
    return new Request(CommandType.EVALSHA, script, List.of(key), List.of(arguments), true, false);
  }

  public static Request exists(String key) {
    return new Request(CommandType.EXISTS, null, List.of(key), List.of(), true, false);
  }

  public static Request unlink(String key) {
    return new Request(CommandType.UNLINK, null, List.of(key), List.of(), false, false);
  }

  static Request scan(String cursor, String pattern) {
    List<Object> arguments = List.of(cursor, "MATCH", pattern, "COUNT", 1000);
    return new Request(CommandType.SCAN, null, List.of(), arguments, true, false);
  }

  public Request withTracking() {
    return new Request(type, script, keys, arguments, repeatable, true);
  }
}
