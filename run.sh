#!/usr/bin/env bash
# Installs what is missing, builds, and runs. Other scripts source this file for its functions.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$(realpath -m "${STACKLOFT_BUILD:-$root/build}")
venv=$(realpath -m "${STACKLOFT_VENV:-$root/.venv}")
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

build_packages=(
    gcc g++ make cmake pkg-config ocl-icd-opencl-dev pocl-opencl-icd libhdf5-dev liblapacke-dev
    libopenblas-dev libgeos-dev libxxhash-dev libdcmtk-dev libnifti2-dev libznz-dev zlib1g-dev
    libbz2-dev libopenjp2-7-dev
)
python_packages=(python3 python3-venv)
test_packages=(libcmocka-dev man-db oclgrind)

usage() {
    cat <<END
Usage: ./run.sh demo|build|test [PYTEST_ARGUMENT...]

  demo    fit datasets/sample.h5 through OpenCL, and write a report of it
  build   build the program and the library
  test    run the unit tests, then those of the command line and the Python package

Each first installs the Debian or Ubuntu packages that it needs and that are missing.

  STACKLOFT_BUILD       the build folder (build)
  STACKLOFT_VENV        the Python environment for the tests (.venv)
  STACKLOFT_REAL_DATA   a folder of real contours; tests on them are skipped without it
END
}

say() {
    printf '\n== %s\n' "$*" >&2
}

# install_packages NAME...
install_packages() {
    if ! command -v apt-get >/dev/null; then
        say "Make sure that you have your system's equivalents of these Debian packages: $*"
        return
    fi
    local name missing=() as_root=()
    for name; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null) =~ (^|$'\n')installed ]] ||
            missing+=("$name")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    say "Installing missing packages${as_root[*]:+, with sudo}: ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600)
    # One unreachable repository fails the update, but need not stop the installation.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" && return
    # Nor must a name that this system does not offer, as Debian 13 does not offer oclgrind.
    local offered=() lacking=()
    for name in "${missing[@]}"; do
        if apt-get --simulate install --no-install-recommends "$name" &>/dev/null; then
            offered+=("$name")
        else
            lacking+=("$name")
        fi
    done
    if ((${#lacking[@]} && ${#offered[@]})); then
        say "Installing the others, since apt does not offer: ${lacking[*]}"
        if "${apt[@]}" install -y --no-install-recommends "${offered[@]}"; then
            missing=("${lacking[@]}")
        fi
    fi
    say "Not installed; an administrator can try: apt-get install ${missing[*]}"
    say "Going on, in case they are not needed, or are installed in some other way"
}

make_venv() {
    if ! "$venv/bin/python" -m pip --version &>/dev/null; then
        install_packages "${python_packages[@]}"
        python3 -m venv "$venv"
    fi
}

# prepare_python REQUIREMENTS_FILE...: makes $venv, and runs pip unless it has seen these files.
prepare_python() {
    make_venv
    local stamp
    stamp=$venv/installed-$(cat "$@" | cksum | tr ' ' -)
    if [[ ! -e $stamp ]]; then
        say "Installing Python packages into $venv"
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check "${@/#/--requirement=}"
        touch "$stamp"
    fi
}

# Installs Intel's OpenCL runtime for x86-64 processors, and sets STACKLOFT_INTEL_OPENCL to its
# library. It gets an environment of its own, since it brings an OpenCL loader and much else.
prepare_intel_runtime() {
    local venv=$venv/intel
    prepare_python "$root/tests/opencl/intel.txt"
    export STACKLOFT_INTEL_OPENCL=$venv/lib/libintelocl.so
}

# compile TARGET [CMAKE_ARGUMENT...]: configures and builds in $build.
compile() {
    say "Building in $build"
    cmake -S "$root" -B "$build" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF "${@:2}"
    cmake --build "$build" --parallel "$jobs" --target "$1"
}

run_build() {
    install_packages "${build_packages[@]}"
    compile "${1:-all}"
}

run_demo() {
    run_build stackloft
    local sample=$root/datasets/sample.h5 out=$build/demo
    mkdir -p "$out"
    say "Fitting $sample through OpenCL (the first run compiles the kernels)"
    "$build/stackloft" fit "$sample" -o "$out/surfaces.h5" --backend opencl --force
    "$build/stackloft" report "$out/surfaces.h5" --contours "$sample" -o "$out/report.html" --force
    say "Open the report in a browser: $out/report.html"
}

# Both suites always run, so that one run shows every failure.
run_test() {
    install_packages "${build_packages[@]}" "${test_packages[@]}"
    make_venv
    prepare_python "$root/tests/requirements.txt" &
    local pip=$!
    compile all -DSTACKLOFT_TESTS=ON
    wait $pip
    local status=0
    say "Unit tests"
    (cd "$build" && ctest --parallel "$jobs" --output-on-failure --no-tests=error) || status=1
    say "Tests of the command line and the Python package"
    (cd "$root" && STACKLOFT_BUILD=$build PYTHONDONTWRITEBYTECODE=1 "$venv/bin/python" -m pytest \
        -q -ra -p no:cacheprovider -o testpaths=tests --numprocesses "$((jobs < 8 ? jobs : 8))" \
        --dist loadfile "$@") || status=1
    return $status
}

if [[ ${BASH_SOURCE[0]} == "$0" ]]; then
    set -euo pipefail
    case ${1:-}/$# in
    demo/1 | build/1 | test/*) "run_$1" "${@:2}" ;;
    -h/1 | --help/1 | help/1) usage ;;
    *) usage >&2 && exit 2 ;;
    esac
fi
