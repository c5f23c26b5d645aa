-- A replica that has become the master keeps its old master's replication id as its second.
local function was_a_replica()
  local info = redis.pcall('INFO', 'replication')
  return type(info) == 'string' and info:match('master_replid2:0*[1-9a-f]') ~= nil
end

local this_server = server()
return cjson.encode {
  meta = meta,
  offsets = hash(OFFSETS),
  now = text(now),
  server = this_server,
  failed_over = meta.server ~= nil and meta.server ~= this_server and was_a_replica(),
  entries = redis.call('LLEN', INBOX),
  workers = redis.call('ZCOUNT', WORKERS, text(now), '+inf'),
  leased = redis.call('EXISTS', LEASE) == 1,
}
