#!/usr/bin/env bash
# Starts a process on this machine for each line of hosts.txt. The arguments go to `augmatch solve`:
#
#     examples/local-cluster.sh data/hep-th.mtx -w 2 -o pairs.tsv
set -euo pipefail
here=$(dirname "$0")
augmatch=${AUGMATCH:-$here/../target/release/augmatch}
[ -n "${AUGMATCH:-}" ] || cargo build --release --manifest-path "$here/../Cargo.toml"
[ $# -gt 0 ] || set -- "$here/../data/hep-th.mtx" -w 2

AUGMATCH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export AUGMATCH_TOKEN
count=$(grep -cv '^[[:space:]]*\(#\|$\)' "$here/hosts.txt")
for ((index = 1; index < count; index++)); do
    "$augmatch" solve "$@" --hostfile "$here/hosts.txt" -p "$index" &
done
# Whichever way process 0 ends, the others end with it.
trap wait EXIT
"$augmatch" solve "$@" --hostfile "$here/hosts.txt" -p 0
