#!/bin/sh
# Numba reads its cache only from a folder that it can write, and the image may be read-only.
# If the copy fails, the search is compiled at the start instead.
mkdir -p "$NUMBA_CACHE_DIR" && cp -R "$(dirname "$0")/../compiled/." "$NUMBA_CACHE_DIR"
exec retakt "$@"
