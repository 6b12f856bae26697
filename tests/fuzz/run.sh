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
for target; do
    corpus=$build/corpus/$target
    log=$build/$target.log
    rm -rf "$corpus" && mkdir -p "$corpus"
    if ! "$build/fuzz_$target" -seed="${FUZZ_SEED:-1}" -max_total_time="$seconds" -max_len=4096 \
        -timeout=60 -artifact_prefix="$build/$target-" "$corpus" "tests/fuzz/seeds/$target" \
        >"$log" 2>&1; then
        tail -n 60 "$log" >&2
        exit 1
    fi
    echo "$target: $(tail -n 1 "$log")"
done
