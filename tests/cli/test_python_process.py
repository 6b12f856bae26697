"""The package as a guest in the interpreter: threads, signals, forks, NumPy and h5py."""

import subprocess
import sys

import pytest
from python_package import ENVIRONMENT, SAMPLE, run_python

TUBE = """
    import numpy as np, stackloft as sl
    turn = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    tube = sl.Stack([np.c_[np.cos(turn), np.sin(turn), 0 * turn + z] for z in range(100)])
"""


@pytest.mark.parametrize("order", ["h5py, stackloft", "stackloft, h5py"])
def test_blas_threads_and_h5py_are_left_alone(tmp_path, order):
    """Even for a NumPy that uses the system's OpenBLAS, which the first line stands in for."""
    said = run_python(
        f"""
        import ctypes; blas = ctypes.CDLL("libopenblas.so.0", ctypes.RTLD_GLOBAL)
        import os, sys, numpy, threadpoolctl
        blas.openblas_set_num_threads(3)
        before = threadpoolctl.threadpool_info(), dict(os.environ)
        import {order}
        with h5py.File(sys.argv[1]) as theirs:
            solids = stackloft.fit_many(stackloft.read_contours(sys.argv[1])[:2], backend="cpu")
            stackloft.write_surfaces(sys.argv[2], solids)
            assert theirs["names"].asstr()[1] == solids[1].name
        with stackloft.read_surfaces(sys.argv[2]), h5py.File(sys.argv[2], "r+") as theirs:
            assert theirs["stacks/volume"][1] == solids[1].volume
        assert "no such thing" not in h5py.File(sys.argv[1])
        def by_path(pools): return sorted(pools, key=lambda pool: pool["filepath"])
        assert by_path(threadpoolctl.threadpool_info()) == by_path(before[0])
        assert dict(os.environ) == before[1]
        print(blas.openblas_get_num_threads())
        """,
        SAMPLE,
        tmp_path / "out.h5",
    )
    assert said == "3"


def test_it_starts_no_threads_that_outlast_a_fit():
    code = """
    import os, time
    import numpy
    def threads(): return len(os.listdir("/proc/self/task"))
    before = threads()
    """
    after = """
    sl.fit_many([tube, tube], backend="cpu")
    for _ in range(1000):  # a thread that has been joined is listed a little longer
        time.sleep(0.01 * (threads() > before))
    print(threads() - before)
    """
    assert run_python(code + TUBE + after) == "0"


def test_other_threads_run_during_a_fit():
    """With so long a switch interval, a thread runs only if the other lets go of the GIL."""
    code = """
    import sys, threading, time
    from stackloft._library import lib
    ticks, during, fit = [0], [], lib.sl_worker_fit_solids
    def counted(*arguments):
        before, code = ticks[0], fit(*arguments)
        during.append(ticks[0] - before)
        return code
    lib.sl_worker_fit_solids = counted
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=lambda: sl.fit_many(20 * [tube], backend="cpu", threads=1))
    thread.start()
    while thread.is_alive():
        ticks[0] += 1
        time.sleep(1e-4)
    print(sum(during) > 0)
    """
    assert run_python(TUBE + code) == "True"


@pytest.mark.parametrize("backend", ["cpu", "auto"])
def test_ctrl_c_stops_a_batch_and_the_package_goes_on(backend):
    code = """
    import os, signal, sys, threading
    signal.signal(signal.SIGINT, signal.default_int_handler)
    done = []
    def progress(count, total):
        done.append(count)
        if count == 1:
            threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        sl.fit_many(50_000 * [tube], backend=sys.argv[1], progress=progress)
    except KeyboardInterrupt:
        print(len(done) < 50_000, sl.fit(tube, backend=sys.argv[1]).status)
    """
    assert run_python(TUBE + code, backend) == "True fine"


def test_forked_processes_fit_and_read_beside_their_parent():
    code = """
    import multiprocessing, sys, warnings
    warnings.simplefilter("ignore", DeprecationWarning)  # of forking with threads
    file = sl.read_contours(sys.argv[1])
    expected = [sl.fit(stack, backend="cpu").volume for stack in file]
    sl.fit(tube)
    def work(index):
        return sl.fit(file[index])
    def through_opencl():
        try:
            sl.fit(tube, backend="opencl")
        except sl.DeviceError as error:
            return str(error)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert [solid.volume for solid in pool.map(work, range(len(file)))] == expected
        assert "spawn" in pool.apply(through_opencl)
    print(work(0).status)
    """
    assert run_python(TUBE + code, SAMPLE) == "fine"


def test_the_package_has_the_command(stackloft):
    command = [sys.executable, "-m", "stackloft"]
    done = subprocess.run([*command, "--version"], env=ENVIRONMENT, capture_output=True, text=True)
    assert done.stdout == stackloft("--version").stdout
    assert subprocess.run([*command, "fti"], env=ENVIRONMENT, capture_output=True).returncode == 2
