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

  /** Like {@link #idempotent(Script, String, Object...)}, for any number of keys. */
  public static Request idempotent(Script script, List<String> keys, Object... arguments) {
    return new Request(CommandType.EVALSHA, script, keys, List.of(arguments), true, false);
  }

  /** Returns a request that deletes keys of one slot. Sent twice, it could undo a later write. */
  public static Request delete(List<String> keys) {
    return new Request(CommandType.DEL, null, keys, List.of(), false, false);
  }

  static Request scan(String cursor, String pattern) {
    List<Object> arguments = List.of(cursor, "MATCH", pattern, "COUNT", 1000);
    return new Request(CommandType.SCAN, null, List.of(), arguments, true, false);
  }

  /** Returns the first key, by which the request is routed. */
  public String name() {
    return keys.get(0);
  }

  long payloadBytes() {
    long sum = 0;
    for (Object argument : arguments) {
      sum += argument instanceof byte[] bytes ? bytes.length : 0;
    }
    return sum;
  }

  public Request withTracking() {
    return new Request(type, script, keys, arguments, repeatable, true);
  }
}
