#!/usr/bin/env bash
# Runs two processes in network namespaces of their own: once to the end, and once with the link cut in mid-run.
#
#     tests/cut-link.sh [target/release/augmatch]
set -euo pipefail
source "$(dirname "$0")/namespaces.sh" 2 "$@"
printf '10.0.0.%s\n' 1 2 >hosts.txt
export AUGMATCH_TOKEN=$space$RANDOM

start() {
    for index in 0 1; do
        on "$index" timeout -s KILL 90 "$augmatch" solve "$graph" -w 1 -o pairs.tsv \
            --hostfile hosts.txt -p "$index" --peer-timeout 2 "$@" 2>"said$index" &
        started[index]=$!
    done
}
expect() {
    for index in 0 1; do
        code=0
        wait "${started[index]}" || code=$?
        [ "$code" = "$1" ] || { echo "process $index exited $code, not $1: $(cat "said$index")"; exit 1; }
    done
}
sent() { on 1 awk '$1 == "wire:" { print $10 }' /proc/net/dev; }

start
expect 0
cmp alone.tsv pairs.tsv

before=$(sent)
start --engine paper --epsilon 0 --patience 4000000000
for _ in $(seq 600); do
    [ "$(sent)" -gt $((before + 1000000)) ] && break
    sleep 0.1
done
ip -n "${space}1" link set wire down
expect 4
for index in 0 1; do grep "frozen or cut off" "said$index"; done
cmp alone.tsv pairs.tsv
echo "passed"
