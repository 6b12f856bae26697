"""Runs that are stopped, and go on."""

import contextlib
import json
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
from types import SimpleNamespace

import h5py
import pytest
from batches import CPU, SOAK, barrels, names_in, same_bytes, with_failures
from layouts import save_stacks

STACKS = 80
OPTIONS = (*CPU, "--save-parameters", "--batch-points", "4000")


@pytest.fixture(scope="module")
def unbroken(stackloft, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    contours = save_stacks(folder / "in.h5", with_failures(barrels(STACKS, 12, 60)))
    start = time.monotonic()
    stackloft("fit", contours, "-o", folder / "out.h5", *OPTIONS, expect=3)
    seconds = time.monotonic() - start
    size = (folder / "out.h5").stat().st_size
    return SimpleNamespace(contours=contours, out=folder / "out.h5", seconds=seconds, size=size)


@pytest.fixture
def job(stackloft, build, unbroken, tmp_path):
    """The unbroken run's command, with its output in an empty folder."""

    class Job:
        contours, out = unbroken.contours, tmp_path / "work" / "out.h5"
        log = out.with_name("out.h5.partial-log")

        def words(self, *more):
            return ["fit", self.contours, "-o", self.out, *OPTIONS, *more]

        def start(self, *more, stderr=subprocess.PIPE, under=()):
            command = [*under, build / "stackloft", *self.words(*more)]
            return subprocess.Popen(command, stderr=stderr, text=True)

        def stop_at(self, size, *more):
            """Run until a file would grow past this size."""

            def limit():
                resource.setrlimit(resource.RLIMIT_FSIZE, (int(size),) * 2)

            return stackloft(*self.words(*more), expect=1, preexec_fn=limit).stderr

        def finish(self, *more, like=unbroken.out):
            said = stackloft(*self.words(*more), expect=3).stderr
            assert same_bytes(self.out, like)
            assert names_in(self.out.parent) == ["out.h5"]
            return said

    Job.out.parent.mkdir()
    return Job()


def number(pattern, text):
    return int(re.search(pattern, text)[1])


def test_kills_at_random_moments_lose_and_change_nothing(job, unbroken):
    chance, kills, limit = random.Random(1), 0, unbroken.seconds
    while kills < (100 if SOAK else 6):
        process = job.start("--threads", str(chance.randint(1, 4)))
        time.sleep(chance.uniform(0, limit))
        process.kill()
        process.communicate()
        if process.returncode == -signal.SIGKILL:
            kills += 1
        else:
            assert process.returncode == 3
            limit *= 0.95
        if job.out.exists():
            assert same_bytes(job.out, unbroken.out)
            job.finish("--reuse")
            job.out.unlink()
    job.finish()


@pytest.fixture
def strace():
    if not shutil.which("strace") or subprocess.run(["strace", "-qqo/dev/null", "true"]).returncode:
        pytest.skip("strace does not run here")
    return ["env", "ASAN_OPTIONS=detect_leaks=0", "strace", "-qqo/dev/null"]


def test_a_sync_that_fails_on_the_way_leaves_no_output(stackloft, build, strace, tmp_path):
    """The system tells of a lost write once, so the closing sync would succeed."""
    contours, out = save_stacks(tmp_path / "in.h5", barrels(100, 20, 400)), tmp_path / "out.h5"
    failing = [*strace, "-f", "-einject=fdatasync:error=EIO:when=1", build / "stackloft"]
    words = ["fit", contours, "-o", out, *CPU]
    done = subprocess.run([*failing, *words], capture_output=True, text=True)
    assert done.returncode == 1 and not out.exists()
    assert "out.h5: cannot write: Input/output error" in done.stderr
    assert "resuming" in stackloft(*words).stderr


@pytest.mark.parametrize("call", ["ftruncate", "fsync", "renameat2", "unlink,unlinkat", "pwrite64"])
def test_a_kill_at_each_step_of_the_ending(job, unbroken, strace, tmp_path, call):
    """Only the main thread is traced: it opens the journal, and builds the HDF5 file."""
    job.stop_at(unbroken.size - 1)
    shutil.copytree(job.out.parent, tmp_path / "before")
    for step in range(1, 1000, 1 if SOAK or call != "pwrite64" else 101):
        process = job.start(under=[*strace, f"-einject={call}:signal=KILL:when={step}"])
        process.communicate()
        if process.returncode == 3:
            break
        assert process.returncode == -signal.SIGKILL
        assert re.search(f"resuming after {STACKS} of|already holds", job.finish())
        job.out.unlink()
        shutil.copytree(tmp_path / "before", job.out.parent, dirs_exist_ok=True)
    assert step > 1 and process.returncode == 3


@contextlib.contextmanager
def held_up(job):
    """A run that has claimed its output, and waits for its stderr to be read."""
    ours, theirs = os.pipe()
    os.set_blocking(theirs, False)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(theirs, bytes(4096))
    os.set_blocking(theirs, True)
    with job.start(stderr=theirs) as process, open(ours, "rb") as said:
        os.close(theirs)
        while not job.log.exists():
            assert process.poll() is None
            time.sleep(0.005)
        yield process
        process.said = said.read().strip(b"\0").decode()


def test_a_second_run_on_the_same_output_is_refused(stackloft, job, unbroken):
    with held_up(job) as first:
        assert "another run" in stackloft(*job.words("--force"), expect=1).stderr
        assert "not finished" in stackloft("info", job.out, expect=1).stderr
    assert first.returncode == 3 and same_bytes(job.out, unbroken.out)


def test_an_input_that_changes_during_the_run_gives_no_result(job, tmp_path):
    job.contours = shutil.copy(job.contours, tmp_path)
    with held_up(job) as process:
        os.utime(job.contours, (0, 0))
    assert process.returncode == 1 and "changed while it was being read" in process.said
    assert f"resuming after {STACKS} of" in job.finish()


@pytest.mark.parametrize("interrupt", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_says_how_to_go_on(job, interrupt):
    for _ in range(20):  # on a busy machine the run may end before the signal is sent
        process = job.start("--threads", "1")
        while "'s4'" not in (line := process.stderr.readline()):
            assert line
        process.send_signal(interrupt)
        said = process.communicate()[1]
        if not job.out.exists():
            break
        job.finish("--reuse")
        job.out.unlink()
    assert process.returncode == -interrupt and "the same command goes on" in said
    assert number(r"resuming after (\d+)", job.finish()) >= 5


def test_a_failed_write_keeps_what_was_saved_and_only_the_rest_is_fitted(job, unbroken, tmp_path):
    saved = 0
    for share in (0.2, 0.5):
        said = job.stop_at(share * unbroken.size)
        assert "File too large" in said and not job.out.exists()
        assert saved < (saved := number(r"(\d+) of \d+ stacks are saved", said))
    said = job.finish("--timings", tmp_path / "t.json", "--threads", "3")
    assert f"resuming after {saved} of" in said
    assert json.loads((tmp_path / "t.json").read_text())["stacks"] == STACKS - saved
    assert "stack 1 's1': failed" in said and f"{STACKS - 2} fine, 0 warned, 2 failed" in said


@pytest.mark.parametrize("share", [0.0001, 0.4, 1.1])
def test_a_full_disk(job, unbroken, share):
    """The last share holds all the stacks, and runs out while the HDF5 file is being built."""
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = f'mount -t tmpfs -o size={int(share * unbroken.size)} small "$0"'
    if subprocess.run([*private, mount, job.out.parent], capture_output=True).returncode:
        pytest.skip("no small file system can be mounted here")
    script = f"""{mount}
        "$@"; [ $? = 1 ] && [ ! -e "$0/out.h5" ] || exit 9
        mount -o remount,size=1g small "$0"
        "$@"; [ $? = 3 ] && [ "$(ls -A "$0")" = out.h5 ] && cp "$0/out.h5" "$0.h5" """
    process = job.start(under=[*private, script, job.out.parent])
    said = process.communicate()[1]
    assert process.returncode == 0, said
    assert "No space left on device" in said and "HDF5" not in said
    assert ("resuming" in said) == (share > 0.1)
    assert (f"resuming after {STACKS} of" in said) == (share > 1)
    assert same_bytes(job.out.parent.with_suffix(".h5"), unbroken.out)


def test_work_with_other_options_is_not_mixed_in(job, unbroken):
    job.stop_at(unbroken.size / 2, "--beta", "0.21")
    assert "other options" in job.finish()


@pytest.mark.parametrize("dataset", ["points", "names", "contour_offsets"])
def test_work_on_other_input_of_the_same_name_size_and_time_is_not_mixed_in(
    job, unbroken, tmp_path, dataset
):
    job.contours = shutil.copy2(unbroken.contours, tmp_path)
    with h5py.File(job.contours, "r+") as file:
        file[dataset][3] = "zz" if dataset == "names" else file[dataset][3] + 1
    shutil.copystat(unbroken.contours, job.contours)
    job.stop_at(unbroken.size / 2)
    shutil.copy2(unbroken.contours, job.contours)
    assert "other input" in job.finish()


def test_a_run_that_never_starts_leaves_earlier_work_alone(stackloft, job, unbroken, tmp_path):
    job.stop_at(unbroken.size / 2)
    stackloft("fit", tmp_path / "missing.h5", "-o", job.out, expect=1)
    stackloft(*job.words("--backend", "opencl", "--device", "no such device"), expect=None)
    assert "resuming" in job.finish()


def test_an_old_output_stands_until_the_new_one_is_whole(stackloft, job, unbroken):
    job.out.write_text("old")
    job.stop_at(unbroken.size / 2, "--force")
    assert "--force" in stackloft(*job.words(), expect=1).stderr
    assert job.out.read_text() == "old"
    assert "resuming" in job.finish("--force")


def test_only_the_same_result_is_reused(stackloft, job, unbroken, tmp_path):
    shutil.copy(unbroken.out, job.out)
    assert "already exists" in stackloft(*job.words(), expect=1).stderr
    assert "already holds" in job.finish("--reuse")
    for other, why in [("--beta=1", "beta"), ("--shard=0/2", "share"), ("--backend=opencl", "cpu")]:
        assert why in stackloft(*job.words("--reuse", other), expect=1).stderr
    job.contours = save_stacks(tmp_path / "other.h5", barrels(2))
    assert "other input" in stackloft(*job.words("--reuse"), expect=1).stderr
    assert same_bytes(job.out, unbroken.out)
    assert "2 stacks: 2 fine" in stackloft(*job.words("--reuse", "--force")).stderr


def test_a_task_with_timings_can_be_repeated(job, tmp_path):
    timings = tmp_path / "timings.json"
    for _ in range(2):
        job.finish("--reuse", "--timings", timings)
        assert json.loads(timings.read_text())["stacks"] == STACKS
