"""Shards, and joining them."""

import itertools
import shutil

import h5py
import numpy as np
import pytest
from batches import CPU, barrel, barrels, names_in, same_bytes, with_failures
from layouts import save_stacks


def fit_shards(stackloft, contours, pattern, count, *options):
    for index in range(count):
        words = ("-o", pattern, "--shard", f"{index}/{count}", *CPU, *options)
        assert stackloft("fit", contours, *words, expect=None).returncode in (0, 3)
    return [pattern.with_name(pattern.name.format(shard=index)) for index in range(count)]


@pytest.mark.parametrize(
    "stacks, count, options",
    [(9, 1, ""), (9, 4, "--save-parameters"), (5, 8, "--save-parameters"), (0, 2, "")],
)
def test_merged_shards_are_the_single_run(stackloft, tmp_path, stacks, count, options):
    made, status = (with_failures(barrels(stacks)), 3) if stacks else ({}, 0)
    contours = save_stacks(tmp_path / "in.h5", made, units="\N{MICRO SIGN}m")
    stackloft("fit", contours, "-o", tmp_path / "single.h5", *CPU, *options.split(), expect=status)
    shards = fit_shards(stackloft, contours, tmp_path / "{shard}.h5", count, *options.split())
    done = stackloft("merge", *reversed(shards), "-o", tmp_path / "merged.h5", expect=status)
    assert same_bytes(tmp_path / "merged.h5", tmp_path / "single.h5")
    assert f"{stacks} stacks:" in done.stderr
    assert len(names_in(tmp_path)) == count + 3


def test_shares_are_balanced_by_points(stackloft, tmp_path):
    random = np.random.default_rng(0)
    stacks = {f"s{i}": barrel(random, 4, 200 if i < 8 else 18) for i in range(48)}
    contours = save_stacks(tmp_path / "in.h5", stacks)
    sizes = [sum(map(len, stack)) for stack in stacks.values()]
    for shard in fit_shards(stackloft, contours, tmp_path / "{shard}.h5", 3):
        with h5py.File(shard) as file:
            assert abs(file["stacks/point_offsets"][-1] - sum(sizes) / 3) <= max(sizes)


def test_auto_reads_the_environment(stackloft, shards, tmp_path):
    array = {"ID": "4", "MIN": "2", "MAX": "6", "STEP": "2", "COUNT": "3"}
    env = {f"SLURM_ARRAY_TASK_{name}": value for name, value in array.items()}
    contours = shards[0].with_name("in.h5")
    stackloft("fit", contours, "-o", tmp_path / "{shard}.h5", "--shard", "auto", *CPU, env=env)
    assert same_bytes(tmp_path / "1.h5", shards[1])


@pytest.fixture(scope="module")
def shards(stackloft, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shards")
    return fit_shards(
        stackloft, save_stacks(folder / "in.h5", barrels(6)), folder / "{shard}.h5", 3
    )


@pytest.fixture
def refusal(stackloft, tmp_path):
    def merge(*paths):
        before = names_in(tmp_path)
        said = stackloft("merge", *paths, "-o", tmp_path / "merged.h5", expect=1).stderr
        assert names_in(tmp_path) == before and said.count("\n") == 1
        return said

    return merge


def test_missing_and_repeated_shards_are_named(shards, refusal, tmp_path):
    assert refusal(shards[1]).endswith("missing: 0/3, 2/3\n")
    copy = shutil.copy(shards[1], tmp_path / "copy.h5")
    said = refusal(*shards, copy)
    assert "repeated" in said and str(copy) in said and str(shards[1]) in said
    assert "repeated" in refusal(shards[0], shards[0], shards[2])


@pytest.mark.parametrize(
    "options, why",
    [
        ("--shard 0/3 --method park", "its method is 'park', not 'minimal'"),
        ("--shard 0/3 --save-parameters", "save_parameters"),
        ("--shard 0/4", "one of 4 shards"),
        ("", "not a shard"),
    ],
)
def test_a_foreign_shard_is_blamed(stackloft, shards, refusal, tmp_path, options, why):
    odd = tmp_path / "odd.h5"
    stackloft("fit", shards[0].with_name("in.h5"), "-o", odd, *CPU, *options.split())
    for order in itertools.permutations([odd, *shards[1:]]):
        said = refusal(*order)
        assert said.startswith(f"stackloft: {odd}:") and why in said


def test_input_that_differs_only_outside_the_share_is_foreign(stackloft, shards, refusal, tmp_path):
    stacks = barrels(6)
    stacks["s5"][-1][-1, 0] += 1e-9
    other = save_stacks(tmp_path / "other.h5", stacks)
    stackloft("fit", other, "-o", tmp_path / "odd.h5", "--shard", "0/3", *CPU)
    assert "other input" in refusal(tmp_path / "odd.h5", *shards[1:])


def test_a_shard_that_is_damaged_or_of_another_release_is_refused(shards, refusal, tmp_path):
    def tampered(change):
        with h5py.File(shutil.copy(shards[2], tmp_path / "odd.h5"), "r+") as file:
            change(file)
        return refusal(*shards[:2], tmp_path / "odd.h5")

    assert "program_version" in tampered(lambda f: f.attrs.update(program_version="0.9"))
    assert "share" in tampered(lambda f: f.attrs.update(first_stack=1))
    assert "not finite" in tampered(lambda f: f["surfaces/control_points"].__setitem__(-1, np.nan))


def test_shards_from_different_devices_merge_and_say_so(stackloft, shards, tmp_path):
    with h5py.File(shutil.copy(shards[1], tmp_path / "gpu.h5"), "r+") as file:
        cpu = file.attrs["device"]
        file.attrs.update(backend="opencl", device="Abacus")
    stackloft("merge", shards[0], tmp_path / "gpu.h5", shards[2], "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert (file.attrs["backend"], file.attrs["device"]) == ("cpu + opencl", f"{cpu} + Abacus")


def test_a_merge_replaces_no_shard_and_nothing_unasked(stackloft, shards, tmp_path):
    assert "input" in stackloft("merge", *shards, "-o", shards[1], "--force", expect=1).stderr
    (tmp_path / "out.h5").write_text("mine")
    stackloft("merge", *shards, "-o", tmp_path / "out.h5", expect=1)
    assert (tmp_path / "out.h5").read_text() == "mine"
    assert not stackloft("merge", *shards, "-o", tmp_path / "out.h5", "--force", "-q").stderr
