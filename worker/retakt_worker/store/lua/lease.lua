if args.action == 'take' then
  return redis.call('SET', LEASE, args.lease, 'NX', 'PX', text(args.ms)) and 'ok' or 'held'
end
if redis.call('GET', LEASE) ~= args.lease then return 'lost' end
if args.action == 'renew' then
  redis.call('PEXPIRE', LEASE, text(args.ms))
else
  redis.call('DEL', LEASE)
end
return 'ok'
