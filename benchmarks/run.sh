#!/usr/bin/env bash
# Installs what is missing, builds, and runs the benchmark; --help lists its parts and options.
# With STACKLOFT_INTEL=1, Intel's OpenCL runtime for CPUs is installed, and is timed too.
set -euo pipefail
# shellcheck source=run.sh
source "$(dirname "${BASH_SOURCE[0]}")/../run.sh"

prepare_python "$root/benchmarks/requirements.txt"
benchmark=(env PYTHONPATH="$root" PYTHONDONTWRITEBYTECODE=1 "$venv/bin/python" -m benchmarks)

# Wrong usage and --help end here, before anything large is installed or built.
needs=$("${benchmark[@]}" --list-needs "$@")
if [[ $needs == usage:* ]]; then
    echo "$needs"
    exit
fi
if [[ $needs == *opencascade* ]]; then
    install_packages g++ make cmake libocct-modeling-algorithms-dev libocct-modeling-data-dev \
        libocct-foundation-dev
fi
if [[ $needs == *program* ]]; then
    # A folder of its own, since the usual one may hold a debug or a sanitized build.
    build=$build/benchmarks/release
    run_build stackloft
fi
if [[ -n ${STACKLOFT_INTEL:-} ]]; then
    # The loader reads one folder, so this one lists the system's drivers and Intel's.
    prepare_intel_runtime
    export OCL_ICD_VENDORS=$build/vendors
    mkdir -p "$OCL_ICD_VENDORS"
    cp /etc/OpenCL/vendors/*.icd "$OCL_ICD_VENDORS" || true
    echo "$STACKLOFT_INTEL_OPENCL" >"$OCL_ICD_VENDORS/intel-from-pip.icd"
fi
exec "${benchmark[@]}" --program "$build/stackloft" "$@"
