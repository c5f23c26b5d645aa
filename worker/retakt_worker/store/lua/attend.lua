-- A worker's heartbeat, and the rule for whose plant file holds. Members are "file worker".
local member = args.file .. ' ' .. args.worker
if args.leaving then
  redis.call('ZREM', WORKERS, member)
  return 'ok'
end
redis.call('ZADD', WORKERS, text(now + args.ms), member)
-- After an outage every heartbeat is late, so only a worker that Redis has heard for long may judge.
if args.steady then redis.call('ZREMRANGEBYSCORE', WORKERS, '-inf', text(now)) end

local started = args.started

local function current_file_is_in_use()
  for _, other in ipairs(redis.call('ZRANGE', WORKERS, 0, -1)) do
    if other:match('^%S+') == meta.file then return true end
  end
  return false
end

if meta.file and meta.file ~= args.file then
  if redis.call('SISMEMBER', SUPERSEDED, args.file) == 1 then
    if started < number('file_at') or current_file_is_in_use() then return 'superseded' end
  elseif started < number('file_worker_at') then
    return 'superseded'
  end
end
if meta.file == args.file then return 'ok' end
if not ARGV[2] then return 'send' end

if meta.file then redis.call('SADD', SUPERSEDED, meta.file) end
redis.call('SET', PLANT, ARGV[2])
-- A manual clock takes over where the wall clock stands, or begun periods would open again.
if meta.mode == 'wall' and args.mode == 'manual' then set {clock = now} end
set {
  file = args.file, file_at = now, file_worker_at = started, mode = args.mode,
  mapping = args.mapping or false,
  failures = false, error = false, rest_until = false,
}
clock = args.mode == 'wall' and now or tonumber(meta.clock)
replan()
return 'adopted'
