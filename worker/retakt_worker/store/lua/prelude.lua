-- Runs before every script. ARGV[1] is a JSON object; large values follow it.
local META, OFFSETS, INBOX, STATE, CLOSED, MESSAGES, LEASE, PLANT, WORKERS, SUPERSEDED, STAGED,
  DISPATCH_LEASE = unpack(KEYS)
local ROW_INBOX, ROWS, CLAIMS, SOURCED, MATCHES, HOLDS, WATCHERS, STAGED_ROWS, STAGED_CLAIMS,
  STAGED_SOURCED = unpack(KEYS, #KEYS - 9)
local ROW_HASHES = {rows = ROWS, claims = CLAIMS, sourced = SOURCED, matches = MATCHES, holds = HOLDS}
local ROW_KEYS = {ROW_INBOX, ROWS, CLAIMS, SOURCED, MATCHES, HOLDS, WATCHERS}
local args = cjson.decode(ARGV[1])

local function hash(key)
  local flat, fields = redis.call('HGETALL', key), {}
  for i = 1, #flat, 2 do fields[flat[i]] = flat[i + 1] end
  return fields
end

local meta = hash(META)
if tonumber(meta.format or 0) > args.format then
  return redis.error_reply('NEWERFORMAT ' .. meta.format)
end

-- Lua would write a large number with an exponent.
local function text(value)
  return type(value) == 'number' and string.format('%.0f', value) or value
end

local function number(field) return tonumber(meta[field] or 0) end

-- Sets fields of the meta hash; false deletes one.
local function set(fields)
  if meta.format and number('format') < args.format then fields.upgraded = 1 end
  fields.format = args.format
  for field, value in pairs(fields) do
    meta[field] = text(value) or nil
    if value then redis.call('HSET', META, field, meta[field]) else redis.call('HDEL', META, field) end
  end
end

-- Milliseconds. Redis keeps the time, so that all workers agree on it.
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local clock = meta.mode == 'wall' and now or tonumber(meta.clock)

-- Changes when Redis restarts or fails over, which is when it can lose writes.
local function server()
  local info = redis.pcall('INFO', 'server')
  return type(info) == 'string' and info:match('run_id:(%x+)') or 'unknown'
end

-- Eviction, or a stray DEL, takes single keys. What is left must not pass for the whole book.
local function missing_key()
  if not meta.epoch or meta.accept_loss then return nil end
  if meta.closed and redis.call('EXISTS', STATE) == 0 then return STATE end
  if redis.call('HLEN', CLOSED) < number('closed') then return CLOSED end
  if redis.call('LLEN', INBOX) < number('entries') then return INBOX end
  if redis.call('LLEN', MESSAGES) < number('outbox') then return MESSAGES end
  for i, key in ipairs(ROW_KEYS) do
    if (meta.row_keys or ''):sub(i, i) == '1' and redis.call('EXISTS', key) == 0 then return key end
  end
end
local missing = missing_key()
if missing then
  meta.halted = 'Redis has lost the key ' .. missing .. '. Load a backup with `retakt restore`, '
    .. "or delete the plant's other keys to have them rebuilt from Kafka"
end

local function audited() return meta.server == server() and not meta.suspect end

-- An inbox entry is a line "clock time count" and a JSON array of changes.
local function push(count, changes)
  local stamp = clock and text(clock) or '-'
  local entry = stamp .. ' ' .. text(now) .. ' ' .. text(count) .. '\n' .. changes
  set {
    entries = redis.call('RPUSH', INBOX, entry),
    unplanned = number('unplanned') + count, inbox_bytes = number('inbox_bytes') + #entry,
    oldest = meta.oldest or stamp, oldest_at = meta.oldest_at or now, newest_at = now,
  }
end

-- Asks for a revision although no event has come.
local function replan()
  if number('revision') > 0 and not missing then
    push(0, '[]')
    set {urgent = 1}
  end
end

-- `unpack` fails on a long list. The size is even, so that no pair is parted.
local function in_chunks(list, handle)
  for first = 1, #list, 2000 do handle({unpack(list, first, math.min(first + 1999, #list))}) end
end

-- `row_keys` has a digit for each of ROW_KEYS, which says whether it should exist.
local function count_row_keys()
  local digits = {}
  for i, key in ipairs(ROW_KEYS) do digits[i] = redis.call('EXISTS', key) end
  set {row_keys = table.concat(digits), rows = redis.call('HLEN', ROWS)}
end

local function count_row_inbox(more_rows, more_bytes)
  local entries = redis.call('LLEN', ROW_INBOX)
  set {
    row_entries = entries > 0 and entries,
    queued_rows = entries > 0 and number('queued_rows') + more_rows,
    row_bytes = entries > 0 and number('row_bytes') + more_bytes,
  }
  count_row_keys()
end

-- An entry is a line "count kind" and a JSON array: of 'changes', or of rows to judge 'again'.
local function push_rows(count, kind, rows)
  local entry = text(count) .. ' ' .. kind .. '\n' .. rows
  redis.call('RPUSH', ROW_INBOX, entry)
  count_row_inbox(count, #entry)
end

-- Has every row judged anew, as under another mapping, which makes its matches and holds again.
local function remap_rows()
  if not meta.row_keys then return end
  set {mapped = 'none'}
  count_row_inbox(0, 0)
end

local function end_catch_up()
  if not meta.target or meta.row_entries then return end
  local offsets = hash(OFFSETS)
  for partition, offset in pairs(cjson.decode(meta.target)) do
    if tonumber(offsets[partition] or 0) < offset then return end
  end
  set {target = false}
end

-- ARGV[2] is the state; then come the id and record of closed orders. Returns the next index.
local function save_book()
  redis.call(args.append and 'APPEND' or 'SET', STATE, ARGV[2])
  for i = 3, 2 + 2 * args.closed, 2 do
    if ARGV[i + 1] == '' then
      redis.call('HDEL', CLOSED, ARGV[i])
    else
      redis.call('HSET', CLOSED, ARGV[i], ARGV[i + 1])
    end
  end
  set {commit = args.new_commit, revision = args.revision, closed = redis.call('HLEN', CLOSED)}
  return 3 + 2 * args.closed
end

