#!/bin/bash
# One task of the array. Arguments: CONTOURS.h5 SHARD_FOLDER [OPTION OF FIT]...
#SBATCH --job-name=stackloft-fit
#SBATCH --cpus-per-task=8
#SBATCH --mem=8G
#SBATCH --time=1:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append
set -u
contours=$1 shards=$2
shift 2

# Slurm itself requeues after preemption or a node failure, but not at the time limit, of which
# USR1 warns, nor when the program alone is killed.
requeue() {
    if ((${SLURM_RESTART_COUNT:-0} < 10)); then
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    fi
    exit 1
}
trap requeue USR1

# In the background, since a shell runs no trap while it waits for a foreground command.
stackloft fit "$contours" -o "$shards/{shard}.h5" --shard auto --reuse --exit-zero "$@" &
wait $!
status=$?
if ((status == 137)); then
    requeue
fi
exit $status
