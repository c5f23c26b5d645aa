return {
  redis.call('HGETALL', META),
  redis.call('HGETALL', OFFSETS),
  redis.call('LRANGE', INBOX, 0, -1),
  redis.call('GET', STATE) or '',
  redis.call('HGETALL', CLOSED),
  redis.call('LRANGE', MESSAGES, 0, -1),
}
