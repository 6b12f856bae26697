#!/usr/bin/env bash
# Checks with abidiff that a library has every function and type of release 1.0, unchanged. Then
# makes sure that the check can fail, with descriptions of 1.0 that are each wrong in one way.
#
# usage: tests/package/abi.sh LIBRARY, which must be built with -g for a 64-bit system
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
released=$root/tests/data/release-1.0/libstackloft.abi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The options that described 1.0. What the public headers do not define stays opaque.
abidw --headers-dir "$root/host/include" --drop-private-types --exported-interfaces-only \
    --drop-undefined-syms --no-architecture --no-elf-needed --no-corpus-path --no-comp-dir-path \
    --no-show-locs --short-locs "$1" >"$work/current.abi"
# 1.0 had no version nodes, and abidiff does not compare the types of functions whose nodes differ.
sed -i -E "s/@@STACKLOFT_1\.0//; s/ version='STACKLOFT_1\.0' is-default-version='yes'//" \
    "$work/current.abi"

compare_with() {
    abidiff --no-default-suppression --suppressions "$root/tests/package/abi.suppr" \
        --no-added-syms "$1" "$work/current.abi"
}

# must_notice WHAT SED_SCRIPT
must_notice() {
    local status=0
    sed -E "$2" "$released" >"$work/wrong.abi"
    compare_with "$work/wrong.abi" >/dev/null || status=$?
    # The bit of value 4 reports a change; the lower ones are abidiff's own errors.
    if ((!(status & 4))); then
        echo "abidiff did not notice $1 (status $status)" >&2
        exit 1
    fi
}

compare_with "$released"
must_notice "a struct of another size" "s/(name='sl_options' size-in-bits=')896/\1960/"
must_notice "a member that moved" "/name='sl_stack' size/,/<\/class-decl>/s/bits='64'/bits='96'/"
must_notice "an enum value that changed" "s/(name='SL_CAUSE_FOLD' value=')9/\110/"
must_notice "a function that is gone" "s/sl_worker_fit/sl_worker_gone/g"
echo "The library keeps the ABI of 1.0"
