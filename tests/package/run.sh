#!/usr/bin/env bash
# Builds a clone of the last commit, installs it, packs a .deb, and deletes the clone. Each must
# then fit through OpenCL, and build and run the C example.
#
# The .deb is only unpacked; with --install (as root) it is really installed, and then removed.
set -euo pipefail
# shellcheck source=run.sh
source "$(dirname "$0")/../../run.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    say "$*"
    exit 1
}

try_installation() {
    local prefix=$1 example=$1/share/doc/stackloft/docs/examples/c library
    say "Trying the installation in $prefix"
    XDG_CACHE_HOME=$work/cache "$prefix/bin/stackloft" fit sample.h5 -o surfaces.h5 --force \
        --backend opencl
    [[ $(man -M "$prefix/share/man" stackloft) == *--backend* ]] || fail "The man page is wrong"

    rm -rf example
    cmake -S "$example" -B example -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING
    cmake --build example
    [[ $(example/vase example/vase.h5) == *"radius 30.00"* ]] || fail "The example is wrong"
    "$prefix/bin/stackloft" info example/vase.h5

    library=$(dirname "$(find "$prefix/lib"* -maxdepth 2 -name libstackloft.so -print -quit)")
    # shellcheck disable=SC2046 # the flags are separate words
    cc "$example/vase.c" -o vase -lm \
        $(PKG_CONFIG_PATH=$library/pkgconfig pkg-config --cflags --libs stackloft)
    [[ $(LD_LIBRARY_PATH=$library ./vase) == *"radius 30.00"* ]] || fail "The example is wrong"
}

install_packages "${build_packages[@]}" git dpkg-dev file man-db
say "Building a clone"
git -c advice.detachedHead=false clone --quiet "file://$root" source
# With the flags and relative paths of .ci/run's build, ccache has every object.
export CCACHE_BASEDIR=$work
cmake -S source -B source/build --log-level=WARNING -DSTACKLOFT_WERROR=ON
cmake --build source/build --parallel "$jobs" >/dev/null
grep -q -e -O3 source/build/compile_commands.json || fail "A plain build is not optimised"
cmake --install source/build --prefix "$work/prefix" >/dev/null
(cd source/build && cpack -B "$work" >/dev/null)
cp source/datasets/sample.h5 .
rm -rf source _CPack_Packages

try_installation "$work/prefix"
rm -rf prefix

depends=$(dpkg-deb --field stackloft_*.deb Depends)
for needed in "pocl-opencl-icd | opencl-icd" libopencl1 libhdf5 liblapacke libgeos libdcmtk; do
    [[ $depends == *"$needed"* ]] || fail "The .deb does not depend on $needed: $depends"
done
if [[ ${1:-} == --install ]]; then
    ! dpkg-query -s stackloft &>/dev/null || fail "stackloft is installed already"
    trap 'apt-get -o DPkg::Lock::Timeout=600 purge -y stackloft; rm -rf "$work"' EXIT
    apt-get -o DPkg::Lock::Timeout=600 install -y ./stackloft_*.deb
    try_installation /usr
else
    dpkg-deb --extract stackloft_*.deb unpacked
    try_installation "$work/unpacked/usr"
fi
say "Both installations work"
