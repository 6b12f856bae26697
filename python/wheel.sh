#!/usr/bin/env bash
# Builds a wheel that needs only glibc, libstdc++ and zlib, on Debian or Ubuntu.
#
# Usage: python/wheel.sh [FOLDER [SOURCE]]
#   FOLDER  gets the wheel (build/wheel)
#   SOURCE  is what pip builds: a folder or a git URL (this checkout)
set -euo pipefail
# shellcheck source=run.sh
source "$(dirname "$0")/../run.sh"

output=${1:-$build/wheel}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

install_packages "${build_packages[@]}" git
prepare_python "$root/python/wheel-requirements.txt"
PATH=$venv/bin:$PATH

say "Building the package"
CMAKE_BUILD_PARALLEL_LEVEL=$jobs python -m pip wheel --quiet --disable-pip-version-check --no-deps \
    --no-build-isolation --config-settings build-dir=build-wheel --wheel-dir "$work/plain" \
    "${2:-$root}"

say "Adding the libraries that it needs, with their data and licences"
auditwheel repair --zip-compression-level 1 --wheel-dir "$work/repaired" "$work"/plain/*.whl \
    2>"$work/log" || { cat "$work/log" >&2 && exit 1; }
wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl >/dev/null
python "$root/python/complete_wheel.py" "$work"/unpacked/*
mkdir -p "$output"
wheel pack --dest-dir "$output" "$work"/unpacked/*
