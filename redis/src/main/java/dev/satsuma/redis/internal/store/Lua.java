package dev.satsuma.redis.internal.store;

import dev.satsuma.redis.internal.server.Script;

/** The functions that the scripts share. */
final class Lua {
  /** The server's time, and the arithmetic of deadlines. */
  static final String CLOCK =
      """
      local time = call('TIME')
      local micros = time[1] * 1000000 + time[2]
      local now = math.floor(micros / 1000)

      -- Returns an entry's stamp and deadline, or zeros for what is not an entry.
      local function header(entry)
        if not entry or #entry < 18 or entry:byte(1) ~= 1 then return 0, 0 end
        local written, deadline = struct.unpack('>i8i8', entry, 3)
        if written <= 0 or written > 2^52 or deadline < 0 or deadline > 2^46 then return 0, 0 end
        return written, deadline
      end

      local function sooner(deadline, limit)
        if limit < 0 then return deadline ~= 0 and deadline - now or nil end
        return deadline ~= 0 and math.min(deadline - now, limit) or limit
      end
      """;

  /**
   * For scripts whose keys begin with the entry, its lease, its turn and its stale copy, and whose
   * arguments begin with the caller's token and how long it has waited. Whoever has waited longest
   * takes the turn, or the node nearest to Redis would win every race for a busy key.
   */
  static final String CONTENTION =
      """
      local found = call('MGET', KEYS[1], KEYS[2], KEYS[3])
      local old, lease, turn = found[1], found[2], found[3]
      local token, waited = ARGV[1], tonumber(ARGV[2])
      local held = lease and lease:sub(1, 1) == 'H'

      local function mustWait()
        local first = not turn or #turn < 8 or turn:sub(9) == token
          or now - waited < struct.unpack('>i8', turn)
        if first and not held then
          if turn then call('DEL', KEYS[3]) end
          return false
        end
        if first and waited >= 20 then
          redis.pcall('SET', KEYS[3], struct.pack('>i8', now - waited) .. token, 'PX', 500)
        end
        return true
      end

      -- Fails if Redis is full, and changes nothing. Redis checks only a script's first write.
      local function checkRoom() call('SET', KEYS[2], '', lease and 'NX' or 'XX') end
      """;

  /** A lease that ends in a plus vouches for the stale copy. R+ is a lease that does only that. */
  static final String LEASES =
      """
      local function vouches(lease) return lease and lease:sub(-1) == '+' end
      local function owns(lease, token) return lease == token or lease == token .. '+' end

      -- Ends a lease in KEYS[1], and passes on its word for the stale copy in KEYS[2].
      local function endLease(lease, staleCopy)
        local left = vouches(lease) and staleCopy == 'KEEP' and call('PTTL', KEYS[2]) or 0
        call('DEL', KEYS[1])
        if left > 0 then call('SET', KEYS[1], 'R+', 'PX', left)
        elseif vouches(lease) then call('DEL', KEYS[2]) end
      end
      """;

  private Lua() {}

  /** Makes a script whose errors name the command that was refused, which Redis leaves out. */
  static Script script(String... parts) {
    return new Script(
        """
        local function failed(reply) return type(reply) == 'table' and reply.err end
        local function call(command, ...)
          local reply = redis.pcall(command, ...)
          if failed(reply) then error(reply.err .. ' (command ' .. command .. ')', 0) end
          return reply
        end
        local ok, result = pcall(function()
        """
            + String.join("", parts)
            + """
            end)
            if ok then return result end
            return {err = result}
            """);
  }
}
