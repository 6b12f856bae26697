#!/bin/sh
# Builds the fuzz targets with clang, under ASan and UBSan, and runs each from its seeds.
#
# usage: tests/fuzz/run.sh SECONDS [TARGET...]
#
# SECONDS is for each target. FUZZ_SEED picks another sequence of mutations. What is built, and
# any input that fails, is left in FUZZ_BUILD (build-fuzz/ by default).
set -eu

case ${1-} in
'' | *[!0-9]* | 0) echo "usage: $0 SECONDS [TARGET...]" >&2 && exit 2 ;;
esac
seconds=$1
shift
cd "$(dirname "$0")/../.."
build=${FUZZ_BUILD:-build-fuzz}
# shellcheck disable=SC2046 # the names of the targets have no spaces
[ $# -gt 0 ] || set -- $(ls tests/fuzz/seeds)

cmake -S tests/fuzz -B "$build" -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ >/dev/null
cmake --build "$build" >/dev/null

# A file may declare a length that it does not have. Such a block is never touched, but ASan would
# pay for all of it, so it is refused instead.
export ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=32
fuzz() {
    corpus=$build/corpus/$1
    log=$build/$1.log
    rm -rf "$corpus" && mkdir -p "$corpus"
    if ! "$build/fuzz_$1" -seed="${FUZZ_SEED:-1}" -max_total_time="$seconds" -max_len=4096 \
        -timeout=60 -artifact_prefix="$build/$1-" "$corpus" "tests/fuzz/seeds/$1" \
        >"$log" 2>&1; then
        tail -n 60 "$log" >&2
        return 1
    fi
    echo "$1: $(tail -n 1 "$log")"
}

# As many at a time as there are cores.
status=0
while [ $# -gt 0 ]; do
    running=
    for _ in $(seq "$(nproc)"); do
        [ $# -gt 0 ] || break
        fuzz "$1" &
        running="$running $!"
        shift
    done
    for job in $running; do
        wait "$job" || status=1
    done
done
exit $status
