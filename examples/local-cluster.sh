#!/usr/bin/env bash
# Starts a process on this machine for each line of hosts.txt. The arguments go to `augmatch solve`:
#
#     examples/local-cluster.sh data/hep-th.mtx -w 2 -o pairs.tsv
set -euo pipefail
here=$(dirname "$0")
augmatch=${AUGMATCH:-$here/../target/release/augmatch}
[ -n "${AUGMATCH:-}" ] || cargo build --release --manifest-path "$here/../Cargo.toml"
[ $# -gt 0 ] || set -- "$here/../data/hep-th.mtx" -w 2

exec "$augmatch" solve "$@" --hostfile "$here/hosts.txt"
