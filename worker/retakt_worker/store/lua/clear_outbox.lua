-- Needs no lease: whoever has published this very revision may say so.
if meta.summary == args.summary then
  local scanned = cjson.decode(meta.scanned or '{}')
  scanned[args.partition] = text(args.offset)
  set {
    outbox = false, unpublished = false, scanned = cjson.encode(scanned),
    sent_at = now, sent_clock = clock or false,
  }
end
return 'ok'
