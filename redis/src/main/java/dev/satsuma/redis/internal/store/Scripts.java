package dev.satsuma.redis.internal.store;

import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Script;

/**
 * What runs in Redis. Nodes of different releases run their own scripts on the same keys, so what
 * these write is part of the stored format.
 *
 * <p>A lease's value is a token whose first letter gives its kind. A hold ({@code H}) makes writers
 * wait. A load ({@code L}) makes other loaders wait, and any write deletes it. A refresh ({@code
 * R}) is a load that nobody waits for. Times are milliseconds; -1 is for ever, and -2 leaves a
 * deadline.
 *
 * <p>Redis does not undo a script that fails. So a script makes sure of its rights and of room
 * before its first change, and nothing that it does after the change can fail it.
 */
final class Scripts {
  /** The first item of a reply: it went ahead. */
  static final long DONE = 0;

  /** Somebody else has the key. The second item is their lease, unless they only have the turn. */
  static final long BUSY = 1;

  /** The caller's lease is gone. */
  static final long LOST = 2;

  /** The entry is there, so there is nothing to load. */
  static final long PRESENT = 3;

  /**
   * Returns the status, the entry, its TTL and, if asked for a "timed" entry, the time. With "key",
   * the value is left out; with "brief", only that of an entry over 16 kB, whose status is then
   * {@link #PRESENT}. A key of another type comes back as an empty, so unreadable, entry.
   *
   * <p>The second argument is GET or GETEX. Redis starts tracking at a script's first read-only
   * command, and GETEX is not one: with it, a miss leaves nothing in the tracking table.
   */
  static final Script READ =
      Lua.script(
          """
          local entry = redis.pcall(ARGV[2], KEYS[1])
          if not entry then return {0, false, 0, 0} end
          if failed(entry) then
            if entry.err:find('WRONGTYPE') then return {0, '', -1, 0} end
            call(ARGV[2], KEYS[1])
          end
          local status = ARGV[1] == 'brief' and #entry > 16384 and 3 or 0
          if status == 3 or ARGV[1] == 'key' and #entry >= 22 then
            entry = entry:sub(1, 22 + math.min(#entry, (struct.unpack('>I4', entry, 19))))
          end
          local now = 0
          if ARGV[1] == 'timed' then
            local time = call('TIME')
            now = time[1] * 1000 + math.floor(time[2] / 1000)
          end
          return {status, entry, call('PTTL', KEYS[1]), now}
          """);

  /** Returns the length of an entry. */
  static final Script SIZE =
      Lua.script(
          """
          local size = redis.pcall('STRLEN', KEYS[1])
          if not failed(size) then return size end
          return #(call('MGET', KEYS[1])[1] or '')
          """);

  /** Returns the entry or, if there is none, the stale copy that its lease vouches for. */
  static final Script READ_STALE =
      Lua.script(
          Lua.LEASES,
          """
          local found = call('MGET', KEYS[1], KEYS[2])
          if found[1] then return {3, found[1]} end
          return {0, vouches(found[2]) and call('MGET', KEYS[4])[1] or false}
          """);

  /** Returns the entry with a given header, which is the present one or was replaced just now. */
  static final Script READ_VERSION =
      Lua.script(
          """
          local replaced = call('HGET', KEYS[2], ARGV[1]:sub(3, 10))
          if replaced then return replaced end
          local entry = call('MGET', KEYS[1])[1]
          return entry and entry:sub(3, 10) == ARGV[1]:sub(3, 10) and entry
          """);

  /**
   * Takes a lease, and answers like {@link #READ}. The last argument is, for a refresh, the stamp
   * of the entry to replace; for a load, the SHA-1 of an entry that the caller could not read.
   */
  static final Script CLAIM =
      Lua.script(
          Lua.CLOCK,
          Lua.CONTENTION,
          Lua.LEASES,
          """
          local length, purpose, seen = ARGV[3], ARGV[4], ARGV[5]
          local ttl = call('PTTL', KEYS[1])
          if purpose == 'HOLD' then
            if mustWait() then return {1, held and lease} end
          elseif purpose == 'REFRESH' then
            if lease and lease ~= 'R+' or header(old) ~= tonumber(seen) then return {1, lease} end
          elseif purpose == 'LOAD' and old and (seen == '' or seen ~= redis.sha1hex(old)) then
            return {3, old, ttl, now}
          elseif lease and lease:sub(1, 1) ~= 'R' then
            return {1, lease}
          end
          -- A hold is granted even when Redis is full, since it may be for a removal or a read.
          if purpose ~= 'HOLD' then checkRoom() end
          call('DEL', KEYS[2])
          call('SET', KEYS[2], vouches(lease) and token .. '+' or token, 'PX', length)
          return {0, old, ttl, now}
          """);

  /**
   * Stores or removes. Returns the status; the old entry or, unless asked for, no bytes; when the
   * new entry was written, or 0 if there is none; and why the event was not published, if so.
   */
  static final Script WRITE =
      Lua.script(
          Lua.CLOCK,
          Lua.CONTENTION,
          Lua.LEASES,
          """
          local condition, body, flags = ARGV[3], ARGV[4], tonumber(ARGV[5])
          local kept, limit = tonumber(ARGV[8]), tonumber(ARGV[9])
          local origin, answer = ARGV[10], old and (ARGV[11] == 'OLD_ENTRY' and old or '')
          local jitter, grace, channel = tonumber(ARGV[12]), tonumber(ARGV[13]), ARGV[14] .. ARGV[15]

          if condition == 'LEASED' then
            if not owns(lease, token) then return {2} end
          elseif mustWait() then
            return {1, held and lease}
          elseif condition == (old and 'IF_ABSENT' or 'IF_PRESENT') then
            return {0, answer, 0, false}
          end

          local new, ttl, stamp = '', 0, 0
          if body ~= '' then
            local written, deadline = header(old)
            local lifetime, next = tonumber(ARGV[written > 0 and 7 or 6]), math.max(micros, written + 1)
            local share = 1 - jitter * (next % 1009 * 619 % 1009) / 1009
            if lifetime == -1 then deadline = 0
            elseif lifetime >= 0 then deadline = now + math.ceil(lifetime * share)
            elseif written == 0 then deadline = kept end
            ttl = sooner(deadline, limit < 0 and limit or math.ceil(limit * share))
            if old or not ttl or ttl > 0 then
              stamp = next
              new = struct.pack('>BBi8i8', 1, flags, stamp, deadline) .. body
            end
          end

          if ttl and ttl <= 0 then
            call('DEL', KEYS[1], KEYS[2], KEYS[4])
          else
            if lease then
              checkRoom()
              call('DEL', KEYS[2], KEYS[4])
            end
            if ttl then call('SET', KEYS[1], new, 'PX', ttl) else call('SET', KEYS[1], new) end
            if ttl and grace > 0 then
              redis.pcall('SET', KEYS[4], new, 'PX', ttl + grace)
              redis.pcall('SET', KEYS[2], 'R+', 'PX', ttl + grace)
            end
          end
          """,
          """
          -- Redis drops a subscriber whose messages are too large, so one fetches a large entry.
          local large = 4 * 1024 * 1024
          local function keepForListeners(entry)
            local stamps = call('HKEYS', KEYS[5])
            if #stamps >= 4 then
              table.sort(stamps, function(a, b) return struct.unpack('>i8', a) < struct.unpack('>i8', b) end)
              call('HDEL', KEYS[5], stamps[1])
            end
            call('PEXPIRE', KEYS[5], 10000)
            call('HSET', KEYS[5], entry:sub(3, 10), entry)
            call('PEXPIRE', KEYS[5], 10000)
          end
          local function publish(before, after)
            -- A Cluster would carry even an unheard message to all its servers.
            local subscribers = redis.pcall('PUBSUB', 'NUMSUB', channel)
            if not failed(subscribers) and subscribers[2] == 0 then return end
            local format = math.max(#before, #after) > large and 2 or 1
            if #before > large then keepForListeners(before) before = before:sub(1, 18) end
            if #after > large then after = after:sub(1, 18) end
            local function field(bytes) return struct.pack('>I4', #bytes) .. bytes end
            call('PUBLISH', channel,
              string.char(format) .. field(origin) .. field(KEYS[1]) .. field(before) .. field(after))
          end
          local published, problem = true, false
          if old or new ~= '' then published, problem = pcall(publish, old or '', new) end
          return {0, answer, stamp, not published and problem}
          """);

  /** Gives an entry the deadline that follows from a read, unless it has been written since. */
  static final Script TOUCH =
      Lua.script(
          Lua.CLOCK,
          """
          local seen, lifetime, limit = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
          local afterWrite, grace = tonumber(ARGV[4]), tonumber(ARGV[5])
          local written, deadline = header(call('GETRANGE', KEYS[1], 0, 17))
          if written ~= seen then return 0 end
          if afterWrite >= 0 then
            local left = math.max(0, math.floor(written / 1000) + afterWrite - now)
            limit = limit < 0 and left or math.min(limit, left)
          end
          if lifetime ~= -2 then deadline = lifetime == -1 and 0 or now + lifetime end
          local ttl = sooner(deadline, limit)
          -- These come before SETRANGE, which a full Redis refuses as a script's first write.
          if ttl then call('PEXPIRE', KEYS[1], ttl) else call('PERSIST', KEYS[1]) end
          if lifetime ~= -2 and (not ttl or ttl > 0) then
            call('SETRANGE', KEYS[1], 10, struct.pack('>i8', deadline))
          end
          if ttl and grace > 0 then
            call('PEXPIRE', KEYS[4], ttl + grace)
            if call('MGET', KEYS[2])[1] == 'R+' then call('PEXPIRE', KEYS[2], ttl + grace) end
          end
          return 1
          """);

  /** Gives a lease a new length, and returns whether it still stood. It needs no more rights. */
  static final Script RENEW =
      Lua.script(
          Lua.LEASES,
          """
          local lease = call('MGET', KEYS[1])[1]
          if not owns(lease, ARGV[1]) then return 0 end
          call('DEL', KEYS[1])
          call('SET', KEYS[1], lease, 'PX', ARGV[2])
          return 1
          """);

  /** Ends a lease, and returns whether it still stood. */
  static final Script RELEASE =
      Lua.script(
          Lua.LEASES,
          """
          local lease = call('MGET', KEYS[1])[1]
          if not owns(lease, ARGV[1]) then return 0 end
          endLease(lease, ARGV[2])
          return 1
          """);

  /** Ends a lease unless it is a hold, and returns the hold. */
  static final Script CANCEL_LOAD =
      Lua.script(
          Lua.LEASES,
          """
          local lease = call('MGET', KEYS[1])[1]
          if not lease or lease:sub(1, 1) ~= 'H' then
            endLease(lease, ARGV[1])
            return false
          end
          if ARGV[1] ~= 'KEEP' then call('DEL', KEYS[2]) end
          return lease
          """);

  /** Returns whether a lease is still the one given. Only if it is does Redis track its key. */
  static final Script WATCH =
      Lua.script(
          """
          if call('GETEX', KEYS[1]) ~= ARGV[1] then return 0 end
          call('PTTL', KEYS[1])
          return 1
          """);

  /** Does nothing, to find out whether a server runs scripts. */
  static final Script PROBE = new Script("return 1");

  /** What the end of a lease does to the key's stale copy. */
  enum StaleCopy {
    KEEP,
    DROP
  }

  private Scripts() {}

  /** Returns whether a reply is not a failure, and has a status. */
  static boolean is(long status, Reply reply) {
    return !reply.isFailure() && reply.at(0).number() == status;
  }
}
