-- All that a backup holds but the rows, which lua/scan_rows.lua has given under the same token.
if meta.joined ~= args.token then return false end
if meta.joiner then set {joiner = false, joiner_until = false} end
return {
  redis.call('HGETALL', META),
  redis.call('HGETALL', OFFSETS),
  redis.call('LRANGE', INBOX, 0, -1),
  redis.call('GET', STATE) or '',
  redis.call('HGETALL', CLOSED),
  redis.call('LRANGE', MESSAGES, 0, -1),
  redis.call('LRANGE', ROW_INBOX, 0, -1),
}
