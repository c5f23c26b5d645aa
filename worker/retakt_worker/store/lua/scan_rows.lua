-- A backup's next part of a hash of rows. Joining waits meanwhile, so that the parts agree.
if not args.hash then
  set {joined = args.token}
elseif meta.joined ~= args.token then
  return false
end
set {joiner = args.token, joiner_until = now + args.ms}
return args.hash and redis.call('HSCAN', ROW_HASHES[args.hash], args.cursor, 'COUNT', args.count)
