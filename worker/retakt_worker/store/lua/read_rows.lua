-- Some fields of one hash, as one JSON object, which a client parses faster than many replies.
local found = {}
in_chunks(cjson.decode(ARGV[2]), function(fields)
  for i, value in ipairs(redis.call('HMGET', ROW_HASHES[args.hash], unpack(fields))) do
    found[fields[i]] = value or nil
  end
end)
return cjson.encode(found)
