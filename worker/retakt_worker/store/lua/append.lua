-- Stores a batch's changes with its offsets, if the store is as the reader left it.
if not audited() or (meta.halted ~= nil) ~= args.halted then return 'stale' end
if meta.halted then return 'ok' end
if number('epoch') > args.epoch then return 'stale' end

local offsets = hash(OFFSETS)
local lost = number('epoch') < args.epoch
for partition, span in pairs(args.spans) do
  lost = lost or tonumber(offsets[partition] or 0) < span[1]
end
if lost then
  set {suspect = 1}
  return 'stale'
end
if meta.file ~= args.file then return 'stale' end

if args.count > 0 and number('inbox_bytes') > args.most_bytes then return 'full' end
if args.rows > 0 and number('row_bytes') > args.most_bytes then return 'full' end
if args.count > 0 then push(args.count, ARGV[2]) end
if args.rows > 0 then push_rows(args.rows, 'changes', ARGV[3]) end
for partition, span in pairs(args.spans) do
  if span[2] > tonumber(offsets[partition] or 0) then
    redis.call('HSET', OFFSETS, partition, text(span[2]))
  end
end
end_catch_up()
return 'ok'
