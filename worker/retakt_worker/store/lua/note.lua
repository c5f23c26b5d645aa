-- Sets fields, unless a commit has come since the caller looked.
if (meta.commit or '') ~= args.commit then return 'stale' end
if args.rest_ms then set {rest_until = now + args.rest_ms} end
set(args.fields)
return 'ok'
