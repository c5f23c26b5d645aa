-- Moves the manual clock forward, unless events have come that the caller has not seen.
if meta.mode == 'wall' then return 'wall' end
if args.if_idle and (meta.oldest or meta.row_entries) then return 'stale' end
if not clock or args.clock > clock then set {clock = args.clock} end
return 'ok'
