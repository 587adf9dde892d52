package dev.satsuma.redis.internal.store;

import dev.satsuma.redis.internal.server.Script;

/**
 * What runs in Redis. Nodes of different releases run their own scripts on the same keys, so what
 * these write is part of the stored format.
 *
 * <p>A lease's value is a token whose first letter gives its kind. A hold ({@code H}) makes writers
 * wait. A load ({@code L}) makes other loaders wait, and any write deletes it. A refresh ({@code
 * R}) is a load that nobody waits for. Times are milliseconds; -1 is for ever, and -2 leaves a
 * deadline.
 */
final class Scripts {
  /** The first item of a reply: it went ahead. */
  static final long DONE = 0;

  /** Somebody else has the key. The second item is the lease, if there is one. */
  static final long BUSY = 1;

  /** The caller's lease is gone. */
  static final long LOST = 2;

  /** There is nothing to load. */
  static final long PRESENT = 3;

  private static final String CLOCK =
      """
      local time = redis.call('TIME')
      local micros = time[1] * 1000000 + time[2]
      local now = math.floor(micros / 1000)

      local function header(entry)
        if not entry or #entry < 18 or entry:byte(1) ~= 1 then return 0, 0 end
        local written, deadline = struct.unpack('>i8i8', entry, 3)
        return written, deadline
      end

      local function sooner(deadline, limit)
        if limit < 0 then return deadline ~= 0 and deadline - now or nil end
        return deadline ~= 0 and math.min(deadline - now, limit) or limit
      end
      """;

  /**
   * KEYS are the entry, its lease and its turn; ARGV starts with the caller's token and how long it
   * has waited. Whoever has waited longest takes the turn, or the node nearest to Redis would win
   * every race for a busy key.
   */
  private static final String CONTEST =
      CLOCK
          + """
          local found = redis.call('MGET', KEYS[1], KEYS[2], KEYS[3])
          local old, lease, turn = found[1], found[2], found[3]
          local token, waited = ARGV[1], tonumber(ARGV[2])

          local function mustWait()
            local held = lease and lease:sub(1, 1) == 'H'
            local first = not turn or turn:sub(9) == token or now - waited < struct.unpack('>i8', turn)
            if first and not held then
              if turn then redis.call('DEL', KEYS[3]) end
              return false
            end
            if first and waited >= 20 then
              redis.call('SET', KEYS[3], struct.pack('>i8', now - waited) .. token, 'PX', 500)
            end
            return true
          end
          """;

  /**
   * Returns the status, the entry, its TTL and, if asked for a "timed" entry, the time. With "key",
   * the value is left out.
   */
  static final Script READ =
      new Script(
          """
          local entry = redis.call('GET', KEYS[1])
          if not entry then return {0, false, 0, 0} end
          if ARGV[1] == 'key' and #entry >= 22 then
            entry = entry:sub(1, 22 + struct.unpack('>I4', entry, 19))
          end
          local now = 0
          if ARGV[1] == 'timed' then
            local time = redis.call('TIME')
            now = time[1] * 1000 + math.floor(time[2] / 1000)
          end
          return {0, entry, redis.call('PTTL', KEYS[1]), now}
          """);

  /** Takes a lease, and answers like {@link #READ}. */
  static final Script CLAIM =
      new Script(
          CONTEST
              + """
              local length, purpose, seen = ARGV[3], ARGV[4], tonumber(ARGV[5])
              if purpose == 'HOLD' then
                if mustWait() then return {1, lease} end
              elseif purpose == 'REFRESH' then
                if lease or header(old) ~= seen then return {1, lease} end
              elseif purpose == 'LOAD' and old then
                return {3, old, redis.call('PTTL', KEYS[1]), now}
              elseif lease and lease:sub(1, 1) ~= 'R' then
                return {1, lease}
              end
              redis.call('SET', KEYS[2], token, 'PX', length)
              return {0, old, redis.call('PTTL', KEYS[1]), now}
              """);

  /**
   * Stores or removes. Returns the status; the old entry or, unless asked for, no bytes; and when
   * the new entry was written, or 0 if there is none.
   */
  static final Script WRITE =
      new Script(
          CONTEST
              + """
              local condition, body, flags = ARGV[3], ARGV[4], tonumber(ARGV[5])
              local lifetime, kept, limit = tonumber(ARGV[old and 7 or 6]), tonumber(ARGV[8]), tonumber(ARGV[9])
              local origin, answer, channel = ARGV[10], old and (ARGV[11] == '1' and old or ''), ARGV[12] .. ARGV[13]

              if condition == 'LEASED' then
                if lease ~= token then return {2} end
              elseif mustWait() then
                return {1, lease}
              elseif condition == (old and 'IF_ABSENT' or 'IF_PRESENT') then
                return {0, answer, 0}
              end
              local new, ttl, stamp = '', 0, 0
              if body ~= '' then
                local written, deadline = header(old)
                if lifetime == -1 then deadline = 0
                elseif lifetime >= 0 then deadline = now + lifetime
                elseif not old then deadline = kept end
                ttl = sooner(deadline, limit)
                if old or not ttl or ttl > 0 then
                  stamp = math.max(micros, written + 1)
                  new = struct.pack('>BBi8i8', 1, flags, stamp, deadline) .. body
                end
              end
              if not ttl then redis.call('SET', KEYS[1], new)
              elseif ttl > 0 then redis.call('SET', KEYS[1], new, 'PX', ttl)
              elseif old then redis.call('DEL', KEYS[1]) end
              if lease then redis.call('DEL', KEYS[2]) end

              -- A Cluster would carry even an unheard message to all its servers.
              if (old or new ~= '') and redis.call('PUBSUB', 'NUMSUB', channel)[2] > 0 then
                local function field(bytes) return struct.pack('>I4', #bytes) .. bytes end
                redis.call('PUBLISH', channel,
                  string.char(1) .. field(origin) .. field(KEYS[1]) .. field(old or '') .. field(new))
              end
              return {0, answer, stamp}
              """);

  /** Gives an entry the deadline that follows from a read, unless it has been written since. */
  static final Script TOUCH =
      new Script(
          CLOCK
              + """
              local seen, lifetime, limit = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
              local written, deadline = header(redis.call('GETRANGE', KEYS[1], 0, 17))
              if written ~= seen then return 0 end
              local afterWrite = tonumber(ARGV[4])
              if afterWrite >= 0 then
                local left = math.max(0, math.floor(written / 1000) + afterWrite - now)
                limit = limit < 0 and left or math.min(limit, left)
              end
              if lifetime ~= -2 then deadline = lifetime == -1 and 0 or now + lifetime end
              local ttl = sooner(deadline, limit)
              if ttl and ttl <= 0 then return redis.call('DEL', KEYS[1]) end
              if lifetime ~= -2 then redis.call('SETRANGE', KEYS[1], 10, struct.pack('>i8', deadline)) end
              if ttl then return redis.call('PEXPIRE', KEYS[1], ttl) end
              return redis.call('PERSIST', KEYS[1])
              """);

  /** Gives a lease a new length, or ends it if that is 0. Returns whether it still stood. */
  static final Script RENEW =
      new Script(
          """
          if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
          return redis.call('PEXPIRE', KEYS[1], ARGV[2])
          """);

  /** Ends a lease unless it is a hold, and returns the hold. */
  static final Script CANCEL_LOAD =
      new Script(
          """
          local lease = redis.call('GET', KEYS[1])
          if lease and lease:sub(1, 1) == 'H' then return lease end
          redis.call('DEL', KEYS[1])
          return false
          """);

  private Scripts() {}
}
