-- Swaps a backup in. Its hashes wait in staged keys; ARGV has the state, inboxes and messages.
local hashes = {
  closed = {STAGED, CLOSED}, rows = {STAGED_ROWS, ROWS}, claims = {STAGED_CLAIMS, CLAIMS},
  sourced = {STAGED_SOURCED, SOURCED},
}
for name, keys in pairs(hashes) do
  if redis.call('HLEN', keys[1]) ~= args.sizes[name] then return 'stale' end
end
redis.call('SET', STATE, ARGV[2])
if ARGV[2] == '' then redis.call('DEL', STATE) end
redis.call('DEL', META, OFFSETS, INBOX, CLOSED, MESSAGES, LEASE)
redis.call('UNLINK', unpack(ROW_KEYS))
for name, keys in pairs(hashes) do
  if args.sizes[name] > 0 then redis.call('RENAME', unpack(keys)) redis.call('PERSIST', keys[2]) end
end
for i = 3, #ARGV do
  local past = i - 2 - args.entries
  redis.call('RPUSH', past <= 0 and INBOX or past <= args.row_entries and ROW_INBOX or MESSAGES, ARGV[i])
end
for partition, offset in pairs(args.offsets) do redis.call('HSET', OFFSETS, partition, offset) end

-- The plant file stays that of the workers, and neither the epoch nor the clock goes back.
local fields = args.meta
for _, field in ipairs {'file', 'file_at', 'file_worker_at', 'mapping'} do
  fields[field] = meta[field]
end
fields.mode = meta.mode or fields.mode
for _, field in ipairs {'epoch', 'clock'} do
  if meta[field] and tonumber(meta[field]) > tonumber(fields[field] or -1) then
    fields[field] = meta[field]
  end
end
fields.commit, fields.suspect, fields.halted = args.new_commit, 1, false
fields.accept_loss = args.accept_loss and 1
meta = {}
set(fields)
remap_rows()
return 'ok'
