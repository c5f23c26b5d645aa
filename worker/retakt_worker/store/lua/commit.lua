-- Replaces the book, drops the inbox entries that it has absorbed, and fills the outbox.
if redis.call('GET', LEASE) ~= args.lease then return 'the lease was lost' end
if not audited() or meta.halted then return 'the store may have been rolled back' end
if (meta.commit or '') ~= args.commit then return 'another commit came first' end
if meta.file ~= args.file then return 'the plant file was replaced' end
if args.planned then
  if meta.target then return 'the store is catching up' end
  if meta.outbox then return 'the last revision is not yet published' end
  if clock and clock >= args.begins then return 'its first period has begun' end
end

local first_message = save_book()
redis.call('LTRIM', INBOX, text(args.entries), -1)
local left = redis.call('LLEN', INBOX)
set {
  entries = left, inbox_bytes = left > 0 and number('inbox_bytes') - args.bytes,
  folded = number('folded') + args.events,
}
if not args.planned then return 'ok' end

local covered = number('folded')
local stamp, at = (redis.call('LINDEX', INBOX, 0) or ''):match('^(%S+) (%d+)')
set {
  unplanned = left > 0 and number('unplanned') - covered, folded = false,
  oldest = stamp or false, oldest_at = at or false,
  urgent = false, upgraded = false, accept_loss = false, failures = false, error = false,
  rest_until = args.rest_ms > 0 and now + args.rest_ms,
}
if first_message <= #ARGV then
  redis.call('DEL', MESSAGES)
  for i = first_message, #ARGV do redis.call('RPUSH', MESSAGES, ARGV[i]) end
  set {
    outbox = #ARGV - first_message + 1, unpublished = covered,
    revised_at = now, summary = args.summary,
  }
end
return 'ok'
