#!/bin/sh
# numba reads its cache only from a folder that it can write to, so the compiled kernels are copied to one.
set -eu
if ! cp -R --no-preserve=mode "$MUSIM_KERNELS/." "$NUMBA_CACHE_DIR"; then
    echo "Musim needs a writable temporary folder. With --read-only, add --tmpfs /tmp." >&2
    exit 2
fi
exec musim "$@"
