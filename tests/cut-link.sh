#!/usr/bin/env bash
# Runs two processes in network namespaces of their own: once to the end, and once with the link cut in mid-run.
#
#     tests/cut-link.sh [target/release/augmatch]
set -euo pipefail
augmatch=$(realpath "${1:-target/release/augmatch}")
graph=$(realpath "$(dirname "$0")/../data/netscience.mtx")
space=augmatch-$$-
if [ "$(id -u)" != 0 ] || ! ip netns add "${space}0" 2>/dev/null; then
    echo "skipped: this needs root, iproute2 and network namespaces"
    exit 0
fi
scratch=$(mktemp -d)
clean_up() {
    for job in $(jobs -pr); do kill "$job"; done
    for index in 0 1; do ip netns delete "$space$index" || true; done
    rm -r "$scratch"
}
trap clean_up EXIT
cd "$scratch"

ip netns add "${space}1"
ip -n "${space}0" link add wire type veth peer name wire netns "${space}1"
for index in 0 1; do
    ip -n "$space$index" address add "10.0.0.$((index + 1))/24" dev wire
    ip -n "$space$index" link set wire up
    echo "10.0.0.$((index + 1))" >>hosts.txt
done
export AUGMATCH_TOKEN=$space$RANDOM

start() {
    for index in 0 1; do
        ip netns exec "$space$index" timeout -s KILL 90 "$augmatch" solve "$graph" -w 1 -o pairs.tsv \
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
sent() { ip netns exec "${space}0" awk '$1 == "wire:" { print $10 }' /proc/net/dev; }

"$augmatch" solve "$graph" -q -o alone.tsv
start
expect 0
cmp alone.tsv pairs.tsv

before=$(sent)
start --engine paper --epsilon 0 --patience 4000000000
for _ in $(seq 600); do
    [ "$(sent)" -gt $((before + 1000000)) ] && break
    sleep 0.1
done
ip -n "${space}0" link set wire down
expect 4
for index in 0 1; do grep "frozen or cut off" "said$index"; done
cmp alone.tsv pairs.tsv
echo "passed"
