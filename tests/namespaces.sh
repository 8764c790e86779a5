# Sourced by the tests that need several hosts, with how many and perhaps the program to test.
#
# It makes hosts 0, 1, ... at 10.0.0.1, 10.0.0.2, ...: network namespaces that can reach nothing but each other. It then
# enters a scratch folder, where alone.tsv is the matching of $graph from one process. All is removed at the end.
host_count=$1
augmatch=$(realpath "${2:-target/release/augmatch}")
graph=$(realpath "$(dirname "$0")/../data/netscience.mtx")
space=augmatch-$$-
if [ "$(id -u)" != 0 ] || ! ip netns add "${space}0" 2>/dev/null; then
    echo "skipped: this needs root, iproute2 and network namespaces"
    exit 0
fi
scratch=$(mktemp -d)
clean_up() {
    for ((index = 0; index < host_count; index++)); do
        ip netns pids "$space$index" | xargs -r kill -s KILL || true
        ip netns delete "$space$index" || true
    done
    rm -r "$scratch"
}
trap clean_up EXIT
cd "$scratch"

# Runs a command on the host with this number.
on() { ip netns exec "$space$1" "${@:2}"; }

# Host 0 is also the switch.
on 0 ip link add wire type bridge
for ((index = 0; index < host_count; index++)); do
    if ((index > 0)); then
        ip netns add "$space$index"
        on 0 ip link add "port$index" up master wire type veth peer name wire netns "$space$index"
    fi
    on "$index" ip address add "10.0.0.$((index + 1))/24" dev wire
    on "$index" ip link set wire up
    on "$index" ip link set lo up
done
"$augmatch" solve "$graph" -q -o alone.tsv
