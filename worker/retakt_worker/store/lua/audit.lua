-- Records how the store compares with Kafka, and after a rollback the book that was recovered.
if server() ~= args.server or (meta.commit or '') ~= args.commit then return 'stale' end
if number('epoch') ~= args.old_epoch or (meta.suspect ~= nil) ~= args.suspect then return 'stale' end

local halted = missing and meta.halted or args.halted or false
set {server = args.server, epoch = args.epoch, suspect = false, halted = halted}
if halted then return 'ok' end
if meta.accept_loss and args.new_commit then remap_rows() end

for partition, offset in pairs(args.skip_to) do
  if offset > tonumber(redis.call('HGET', OFFSETS, partition) or -1) then
    redis.call('HSET', OFFSETS, partition, text(offset))
  end
end
for _, partition in ipairs(args.replaced) do redis.call('HSET', OFFSETS, partition, 0) end
if args.scanned then set {scanned = args.scanned} end
if args.target then set {target = args.target} end
end_catch_up()

if args.new_commit then
  -- The stored messages are then an earlier revision's, and must never be sent again.
  if args.revision ~= number('revision') then
    set {outbox = false, unpublished = false, summary = false}
  end
  save_book()
  redis.call('DEL', LEASE)
  if args.clock and meta.mode ~= 'wall' and args.clock > (clock or -math.huge) then
    clock = args.clock
    set {clock = clock}
  end
  set {failures = false, error = false, rest_until = false}
end
-- An earlier release's revision lacks what this one publishes, such as the dispatch list.
if args.new_commit or meta.upgraded then replan() end
return 'ok'
