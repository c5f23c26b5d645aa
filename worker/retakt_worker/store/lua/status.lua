return cjson.encode {
  meta = meta,
  offsets = hash(OFFSETS),
  now = text(now),
  server = server(),
  entries = redis.call('LLEN', INBOX),
  workers = redis.call('ZCOUNT', WORKERS, text(now), '+inf'),
  leased = redis.call('EXISTS', LEASE) == 1,
}
