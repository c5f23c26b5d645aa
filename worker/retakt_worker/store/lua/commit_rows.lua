-- Ends a step of joining: stores its rows, and moves its changes of orders to the inbox.
if not audited() or meta.halted or meta.file ~= args.file then return 'stale' end
for _, field in ipairs {'joined', 'epoch', 'server'} do
  if meta[field] ~= args.step[field] then return 'stale' end
end

local writes = cjson.decode(ARGV[2])
for name, key in pairs(ROW_HASHES) do
  in_chunks(writes.set[name], function(some) redis.call('HSET', key, unpack(some)) end)
  in_chunks(writes.delete[name], function(some) redis.call('HDEL', key, unpack(some)) end)
end
redis.call('LTRIM', ROW_INBOX, text(args.entries), -1)

-- A watcher is "match\nrow". It is used up when it wakes its row, which then watches anew.
local woken = {}
for _, match in ipairs(writes.changed_matches) do
  local from, to = '[' .. match .. '\n', '(' .. match .. '\v'
  local watchers = redis.call('ZRANGEBYLEX', WATCHERS, from, to)
  for _, watcher in ipairs(watchers) do woken[#woken + 1] = watcher:sub(#match + 2) end
  if #watchers > 0 then redis.call('ZREMRANGEBYLEX', WATCHERS, from, to) end
end
in_chunks(woken, function(rows) push_rows(#rows, 'again', cjson.encode(rows)) end)
in_chunks(writes.watchers, function(watchers)
  local scored = {}
  for i, watcher in ipairs(watchers) do scored[2 * i - 1], scored[2 * i] = '0', watcher end
  redis.call('ZADD', WATCHERS, unpack(scored))
end)
count_row_inbox(-args.rows, -args.bytes)

if args.count > 0 then push(args.count, ARGV[3]) end
for field, more in pairs(args.counts) do set {[field] = number(field) + more} end
set {
  joined = args.token, joiner = false, joiner_until = false,
  remap = args.step.remap ~= '0' and args.step.remap or false,
}
end_catch_up()
return 'ok'
