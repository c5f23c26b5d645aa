-- Swaps a backup in. The closed orders wait in STAGED; ARGV has the state, inbox and messages.
if redis.call('HLEN', STAGED) ~= args.closed then return 'stale' end
redis.call('SET', STATE, ARGV[2])
if ARGV[2] == '' then redis.call('DEL', STATE) end
redis.call('DEL', META, OFFSETS, INBOX, CLOSED, MESSAGES, LEASE)
if args.closed > 0 then redis.call('RENAME', STAGED, CLOSED) redis.call('PERSIST', CLOSED) end
for i = 3, #ARGV do redis.call('RPUSH', i < 3 + args.entries and INBOX or MESSAGES, ARGV[i]) end
for partition, offset in pairs(args.offsets) do redis.call('HSET', OFFSETS, partition, offset) end

-- The plant file stays that of the workers, and neither the epoch nor the clock goes back.
local fields = args.meta
for _, field in ipairs {'file', 'file_at', 'file_worker_at'} do fields[field] = meta[field] end
fields.mode = meta.mode or fields.mode
for _, field in ipairs {'epoch', 'clock'} do
  if meta[field] and tonumber(meta[field]) > tonumber(fields[field] or -1) then
    fields[field] = meta[field]
  end
end
fields.commit, fields.suspect, fields.halted = args.new_commit, 1, false
fields.accept_loss = args.accept_loss and 1
set(fields)
return 'ok'
