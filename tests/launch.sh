#!/usr/bin/env bash
# Starts clusters on three hosts in network namespaces: through sshd, Open MPI and MPICH, and on one host through Slurm.
#
#     tests/launch.sh [target/release/augmatch]
#
# It needs Debian's openssh-server, openmpi-bin, mpich, slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
source "$(dirname "$0")/namespaces.sh" 3 "$@"
endless=(--engine paper --epsilon 0 --patience 4000000000)

fail() { echo "failed: $*"; cat said; exit 1; }
eventually() {
    for _ in $(seq 300); do "$@" && return; sleep 0.1; done
    fail "never true: $*"
}
# Runs a command on host 0, which must end with this code.
exits() {
    local code=0
    on 0 timeout -s KILL 90 "${@:2}" </dev/null 2>said || code=$?
    [ "$code" = "$1" ] || fail "${*:2} exited $code, not $1"
}
says() { grep -q -- "$1" said || fail "it does not say: $1"; }
same_as_alone() { cmp alone.tsv "$1" || fail "$1 differs"; rm -- "$1"; }
# The ids of the processes with this name on all hosts.
running() { for index in 0 1 2; do ip netns pids "$space$index"; done | grep -Fx -f <(pgrep -x "$1") || true; }
are_running() { [ "$(running "$2" | wc -l)" = "$1" ]; }
none_left() { are_running 0 "${augmatch##*/}" && are_running 0 ssh; }
is_listening() { on "$1" ss -Hltn "sport = $2" | grep -q .; }
have_met() { [ "$(on 2 ss -Htn state established '( dport = 2101 )' | wc -l)" = 4 ]; }

touch said
ssh-keygen -q -t ed25519 -N '' -f host-key
ssh-keygen -q -t ed25519 -N '' -f user-key
echo "10.0.0.* $(cat host-key.pub)" >known-hosts
printf '%s\n' "IdentityFile $scratch/user-key" "UserKnownHostsFile $scratch/known-hosts" >ssh-config
mkdir -p bin /run/sshd
printf '#!/bin/sh\nexec %s -F %s "$@"\n' "$(command -v ssh)" "$scratch/ssh-config" >bin/ssh
chmod +x bin/ssh
PATH=$scratch/bin:$PATH
for index in 1 2; do
    # MPI tells machines apart by their names.
    on "$index" unshare --uts sh -c "hostname host$index && exec \"\$@\"" - /usr/sbin/sshd -f /dev/null -h "$scratch/host-key" \
        -o "AuthorizedKeysFile=$scratch/user-key.pub" -o StrictModes=no -o PasswordAuthentication=no -o PidFile=none
    eventually is_listening "$index" 22
done
printf '10.0.0.%s\n' 1 2 3 >hosts.txt

echo "ssh: the same bytes, with odd names and a program in an odd place"
odd="it's \"odd\"; \$(false) *"
mkdir "$odd"
ln -s "$augmatch" "$odd/augmatch"
cp "$graph" "$odd/$odd.mtx"
exits 0 "$augmatch" solve "$odd/$odd.mtx" --hostfile hosts.txt -w 2 -o "$odd.tsv" --remote-program "$scratch/$odd/augmatch"
same_as_alone "$odd.tsv"
none_left || fail "processes are left"

echo "ssh: process 0 on another host, many processes on one, and only one"
for hosts in '10.0.0.[2-3] slots=2' '10.0.0.2 slots=12' 10.0.0.3; do
    echo "$hosts" >remote.txt
    exits 0 "$augmatch" solve "$graph" --hostfile remote.txt -w 1 --remote-shell "ssh -o 'BatchMode yes'" >pairs.tsv
    says proven
    same_as_alone pairs.tsv
done

echo "ssh: one progress line on a terminal"
exits 0 script -qec "'$augmatch' solve '$graph' --hostfile remote.txt -o pairs.tsv" /dev/null >screen
grep -q $'^\rround 1: weight.*\rread as' screen || fail "$(cat -v screen)"
same_as_alone pairs.tsv

echo "ssh: a host that is down, a missing program, a missing shell, and localhost among other hosts"
printf '10.0.0.%s\n' 1 2 9 >down.txt
exits 4 "$augmatch" solve "$graph" --hostfile down.txt -q
says "cannot start process 2 (10.0.0.9:2101).*No route to host"
exits 4 "$augmatch" solve "$graph" --hostfile down.txt -q --connect-timeout 1
says "gave up"
exits 4 "$augmatch" solve "$graph" --hostfile hosts.txt -q --remote-program "$scratch/missing"
says "cannot start process . (10.0.0..:2101).*missing.*--remote-program"
exits 4 "$augmatch" solve "$graph" --hostfile hosts.txt -q --remote-shell "$scratch/missing"
says "cannot start process 1 (10.0.0.2:2101): cannot run"
printf '%s\n' localhost 10.0.0.2 >mixed.txt
exits 2 "$augmatch" solve "$graph" --hostfile mixed.txt
says "could not reach localhost"
eventually none_left

echo "ssh: a launcher that is stopped, or killed in mid-run, or killed while it connects"
launch() {
    ip netns exec "${space}0" "$augmatch" solve "$graph" --hostfile "$1" -w 1 -o pairs.tsv "${endless[@]}" 2>said &
    launcher=$!
}
ends_by() {
    local code=0
    kill -s "$1" "$launcher"
    wait "$launcher" 2>/dev/null || code=$?
    [ "$code" = "$2" ] || fail "the launcher exited $code after $1, not $2"
    eventually none_left
}
launch hosts.txt
eventually have_met
ends_by TERM 3
rm pairs.tsv
launch hosts.txt
eventually have_met
ends_by KILL 137
# Calls to this address now go unanswered, for minutes.
on 0 ip neighbour replace 10.0.0.9 lladdr 02:00:00:00:00:09 dev wire
launch down.txt
eventually are_running 3 "${augmatch##*/}"
ends_by KILL 137
[ ! -e pairs.tsv ] || fail "a killed run wrote its output"

AUGMATCH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export AUGMATCH_TOKEN
solve=("$augmatch" solve "$graph" -w 1 -o pairs.tsv --hostfile)

echo "Open MPI, inside a Slurm job"
openmpi=(mpirun.openmpi --allow-run-as-root --mca plm_rsh_no_tree_spawn 1 --bind-to none -x AUGMATCH_TOKEN -x SLURM_PROCID=0)
exits 0 "${openmpi[@]}" --hostfile hosts.txt --map-by ppr:1:node "${solve[@]}" hosts.txt
same_as_alone pairs.tsv
printf '10.0.0.%s slots=2\n' 1 2 3 >slots.txt
exits 0 "${openmpi[@]}" --hostfile slots.txt "${solve[@]}" slots.txt
same_as_alone pairs.tsv

echo "MPICH, inside a Slurm job, and with too few hosts"
mpich=(mpiexec.mpich -launcher ssh -launcher-exec "$scratch/bin/ssh" -iface wire -f hosts.txt)
SLURM_PROCID=0 exits 0 "${mpich[@]}" "${solve[@]}" hosts.txt
same_as_alone pairs.tsv
exits 2 "${mpich[@]}" "${solve[@]}" remote.txt
says "PMI_RANK is ., but the last process is 0"
rm -f pairs.tsv

echo "Slurm, on one node"
mkdir state spool
mungekey --create --keyfile "$scratch/munge-key"
on 0 munged --force --key-file "$scratch/munge-key" --socket "$scratch/munge" --pid-file "$scratch/munge-pid" \
    --log-file "$scratch/munge-log" --seed-file "$scratch/munge-seed" 2>said
export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
AuthInfo=socket=$scratch/munge
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld-pid
SlurmdPidFile=$scratch/slurmd-pid
SlurmctldLogFile=$scratch/said
SlurmdLogFile=$scratch/said
ProctrackType=proctrack/linuxproc
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 State=IDLE
PartitionName=all Nodes=ALL Default=YES
CONF
# The job uses no control groups, and a namespace shows none for slurmd to detect.
echo CgroupPlugin=cgroup/v1 >cgroup.conf
on 0 slurmctld
eventually is_listening 0 6817
on 0 slurmd -N localhost
eventually is_listening 0 6818
cat >job.sh <<JOB
#!/bin/bash
#SBATCH --nodes=1 --ntasks-per-node=2 --cpus-per-task=2
echo "\$SLURM_JOB_NODELIST slots=2" >nodes.txt
srun --cpus-per-task="\$SLURM_CPUS_PER_TASK" ${solve[*]@Q} nodes.txt
JOB
exits 0 sbatch --quiet --wait --output job-log job.sh
[ "$(grep -c proven job-log)" = 1 ] || fail "$(cat job-log)"
same_as_alone pairs.tsv
echo "passed"
