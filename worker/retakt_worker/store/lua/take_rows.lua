-- Gives a worker the next step of joining: entries of the row inbox, and rows to map anew.
if not audited() or meta.halted or meta.file ~= args.file then return false end
-- The turn only spares other workers the same work. What fences a step is `joined`.
if meta.joiner ~= args.worker and number('joiner_until') > now then return false end

if meta.mapped ~= meta.mapping then
  -- An audit must have seen a new topic first, or the plant would be planned before it is read.
  for _, topic in ipairs(args.topics) do
    if redis.call('HEXISTS', OFFSETS, topic .. '/0') == 0 then return false end
  end
  redis.call('UNLINK', MATCHES, HOLDS, WATCHERS)
  set {
    mapped = meta.mapping or false, joined = args.token, remap = number('rows') > 0 and '0',
    waiting_rows = false, unreadable_rows = false,
  }
  count_row_keys()
end
if not (meta.remap or meta.row_entries) or number('inbox_bytes') > args.most_bytes then
  return false
end
set {joiner = args.worker, joiner_until = now + args.ms}

local step, entries, rows = {joined = meta.joined, epoch = meta.epoch, server = meta.server}, {}, 0
while #entries < math.min(number('row_entries'), args.most_entries) and rows < args.most_rows do
  entries[#entries + 1] = redis.call('LINDEX', ROW_INBOX, #entries)
  rows = rows + tonumber(entries[#entries]:match('^%d+'))
end
local scanned = {}
if meta.remap then
  local found = redis.call('HSCAN', ROWS, meta.remap, 'COUNT', args.most_rows)
  step.remap = found[1]
  for i = 1, #found[2], 2 do scanned[#scanned + 1] = found[2][i] end
end
return {cjson.encode(step), cjson.encode(scanned), entries}
