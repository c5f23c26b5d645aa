local key = args.dispatch and DISPATCH_LEASE or LEASE
if args.action == 'take' then
  return redis.call('SET', key, args.lease, 'NX', 'PX', text(args.ms)) and 'ok' or 'held'
end
if redis.call('GET', key) ~= args.lease then return 'lost' end
if args.action == 'renew' then
  redis.call('PEXPIRE', key, text(args.ms))
else
  redis.call('DEL', key)
end
return 'ok'
