#!/bin/bash
# Joins the shards. Arguments: SHARD_FOLDER SHARDS SURFACES.h5
# Exit status 3 means that the result is written, and that some stacks failed.
#SBATCH --job-name=stackloft-merge
#SBATCH --time=1:00:00
#SBATCH --requeue
#SBATCH --kill-on-invalid-dep=yes
#SBATCH --open-mode=append
set -eu
files=()
for ((shard = 0; shard < $2; shard++)); do
    files+=("$1/$shard.h5")
done
exec stackloft merge "${files[@]}" -o "$3"
