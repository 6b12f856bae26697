#!/usr/bin/env bash
# Builds the wheel from the last commit's git URL, installs it in a new environment, and tries it
# outside the checkout, where the system's copies of our libraries and its OpenCL drivers are hidden.
#
# usage: tests/package/wheel.sh [WHEEL], to try one that is built already
set -euo pipefail
# shellcheck source=run.sh
source "$(dirname "$0")/../../run.sh"

# What every system that pip would give this wheel to has.
basic='^(linux-vdso|ld-linux.*|lib(c|m|dl|rt|pthread|resolv|stdc\+\+|gcc_s|z))\.so'
# Our own dependencies. Some of theirs, such as libffi, are the interpreter's too.
ours='^lib(hdf5|openblas|lapack|blas|gfortran|geos|OpenCL|pocl|dcm|ofstd|oflog|ijg|nifti|znz|openjp2)'

fail() {
    say "$*"
    exit 1
}

check_dependencies() {
    local program libraries outside
    for program in "$1/stackloft_command/stackloft" "$1"/stackloft/*.so.1; do
        libraries=$(ldd "$program")
        [[ $libraries == *"/stackloft.libs/libhdf5"* ]] || fail "$program has no HDF5 of its own"
        outside=$(grep -v -F "=> $1/" <<<"$libraries" | awk '{ sub(".*/", "", $1); print $1 }' |
            grep -v -E "$basic" || true)
        [[ -z $outside ]] || fail "$program needs the system's $outside"
    done
}

# In a mount namespace of its own, so that nothing changes for any other process.
hide_system() {
    local path
    for path in $(/sbin/ldconfig -p | awk -v ours="$ours" '$1 ~ ours { print $NF }' |
        xargs realpath | sort -u); do
        mount --bind /dev/null "$path"
    done
    for path in /etc/OpenCL /usr/share/*dcmtk*; do
        [[ ! -d $path ]] || mount -t tmpfs none "$path"
    done
    unset DCMDICTPATH OCL_ICD_VENDORS OCL_ICD_FILENAMES PYTHONPATH LD_LIBRARY_PATH
}

try_alone() {
    hide_system
    ! python -c 'import ctypes; ctypes.CDLL("libgeos_c.so.1")' 2>/dev/null ||
        fail "The system's libraries are not hidden"
    stackloft import structures.dcm -o contours.h5
    stackloft fit contours.h5 -o surfaces.h5
    stackloft report surfaces.h5 --contours contours.h5 -o report.html
    python -W error try_wheel.py
}

if [[ ${1:-} == --alone ]]; then
    try_alone
    exit
fi

wheel=${1:+$(realpath "$1")}
work=$(realpath "$(mktemp -d)")
trap 'rm -rf "$work"' EXIT
prepare_python "$root/tests/requirements.txt"
cd "$work"

if [[ -z $wheel ]]; then
    # With the compiler, flags and relative paths of .ci/run's build, ccache has every object.
    TMPDIR=$work CCACHE_BASEDIR=$work CC=${CC:-cc} CXX=${CXX:-c++} \
        SKBUILD_CMAKE_DEFINE=STACKLOFT_WERROR=ON "$root/python/wheel.sh" . "git+file://$root"
    wheel=$(echo ./*.whl)
fi

say "Installing $wheel"
python3 -m venv --without-pip environment
"$venv/bin/python" -m pip --python environment/bin/python install --quiet --no-compile \
    --disable-pip-version-check --constraint "$root/.ci/requirements.txt" "$wheel"
site=$(echo "$work"/environment/lib/python*/site-packages)
check_dependencies "$site"
[[ -f $site/stackloft/py.typed ]] || fail "The package is not marked as typed"
for source in dcmtk geos hdf5 openblas; do
    [[ -s $(echo "$site"/stackloft-*.dist-info/licenses/bundled/$source.txt) ]] ||
        fail "The licence of $source is missing"
done

# Its implicit types cannot be read without DCMTK's dictionary.
PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$root/tests/cli "$venv/bin/python" -c '
import pathlib, medical_files as made
made.save_dicom(pathlib.Path("structures.dcm"), made.structure_set({"heart": made.rings([0, 2, 4])}))'
cp "$root/tests/package/try_wheel.py" .
say "Trying it without the system's libraries"
PATH=$work/environment/bin:$PATH unshare --map-root-user --mount "$root/tests/package/wheel.sh" --alone
say "The wheel works"
