#!/bin/bash
# Runs docs/examples/cluster/submit.sh on a real one-node Slurm, kills a task half way, and compares
# the merged result with a single run. Then does the same work under srun and a stepped array.
#
# usage: tests/cluster/slurm.sh BUILD_FOLDER
# Needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The daemons run in
# namespaces of their own: they see no network but loopback, and they end with this script.
set -euo pipefail
if (($$ != 1)); then
    exec unshare --net --uts --pid --mount-proc --kill-child "$0" "$@"
fi
PATH=$(realpath "$1"):$PATH:/usr/sbin
examples=$(realpath "$(dirname "$0")/../../docs/examples/cluster")
work=$(mktemp -d)
trap '(($? == 0)) || tail -n 15 "$work"/*.log "$work"/*/*.log; rm -rf "$work"' EXIT
cd "$work"

# Tries a command ten times a second, for five minutes at most.
await() {
    for _ in {1..3000}; do
        "$@" && return
        sleep 0.1
    done
    echo "gave up waiting for: $*" >&2
    return 1
}
node_is_idle() { [[ $(sinfo -h -o %t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue -h) ]]; }
has_saved_work() { [[ -n $(find . -path "./$1.partial-log" -size +100k) ]]; }

start_slurm() {
    hostname localhost
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, the resolver sees no IPv4
    export SLURM_CONF=$work/slurm.conf
    # The node claims what the example's tasks ask for, twice over.
    cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket,cred_expire=10
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=16 RealMemory=16384
PartitionName=all Nodes=localhost Default=YES
END
    echo CgroupPlugin=cgroup/v1 >cgroup.conf # version 2 would need systemd
    mkdir state spool
    mungekey --create --keyfile munge.key
    munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
        --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" &>munged.log &
    await test -S munge.socket
    slurmctld -D &>slurmctld.log &
    slurmd -D &>slurmd.log &
    await node_is_idle
    sinfo --version
}

start_slurm
stackloft generate -o contours.h5 --stacks 300
stackloft fit contours.h5 -o single.h5 --quiet 2>single.log

"$examples/submit.sh" contours.h5 array.h5 3 --threads 1
await has_saved_work array.h5.shards/1.h5
for process in /proc/[0-9]*; do
    if [[ $(cat "$process/comm" 2>/dev/null) == stackloft ]] &&
        grep -qzx SLURM_ARRAY_TASK_ID=1 "$process/environ"; then
        kill -KILL "${process#/proc/}"
    fi
done
await queue_is_empty
grep "resuming after" array.h5.shards/1.log
cmp single.h5 array.h5
echo "array with a task killed and requeued: the same bytes as a single run"

fit=(stackloft fit contours.h5 --shard auto --exit-zero --quiet -o)
srun --kill-on-bad-exit --ntasks=3 "${fit[@]}" "srun-{shard}.h5" 2>srun.log
sbatch --wait --array=5-11:3 --output=stepped.log --wrap="${fit[*]} stepped-{shard}.h5"
for run in srun stepped; do
    stackloft merge "$run"-[012].h5 -o "$run.h5" --quiet
    cmp single.h5 "$run.h5"
    echo "$run: the same bytes as a single run"
done
