#!/bin/sh
# The same with GNU parallel. Add --sshlogin and --return to spread it over machines.
set -eu
parallel irsapc simulate --scheme irsa-dpc --load 0.2:0.2:1.6 --frames "${FRAMES:-1e6}" --threads 1 --shard {}/4 -o shard-{}.json ::: 0 1 2 3 >/dev/null
irsapc merge shard-*.json -o whole.json
