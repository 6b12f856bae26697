#!/bin/bash
# Fits a contours file as a Slurm array, and merges the shards once all are done.
# Submitting it again keeps the shards that are finished, and resumes the others.
set -euo pipefail

if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 CONTOURS.h5 SURFACES.h5 SHARDS [OPTION OF FIT]..." >&2
    exit 2
fi
contours=$1 surfaces=$2 count=$3
shift 3
here=$(dirname "$0")
shards=$surfaces.shards
mkdir -p "$shards"

array=$(sbatch --parsable --array="0-$((count - 1))" --output="${shards//%/%%}/%a.log" \
    "$here/fit.sbatch" "$contours" "$shards" "$@")
array=${array%;*} # a cluster's name may follow the number
merge=$(sbatch --parsable --dependency="afterok:$array" --output="${shards//%/%%}/merge.log" \
    "$here/merge.sbatch" "$shards" "$count" "$surfaces")
echo "array $array, merge ${merge%;*}; logs are in $shards"
