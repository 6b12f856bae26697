"""stackloft generate"""

import os
import resource

import h5py
import numpy as np
import pytest
from conftest import ROOT
from layouts import load_fitted, load_stacks


@pytest.fixture
def generate(stackloft, tmp_path):
    def run(*options, name="out.h5", **keywords):
        done = stackloft("generate", "-o", tmp_path / name, *options, **keywords)
        return load_stacks(tmp_path / name) if done.returncode == 0 else done.stderr

    return run


def crosses_itself(contour):
    corners = contour[:-1] if (contour[0] == contour[-1]).all() else contour
    start = corners[:, 0] + 1j * corners[:, 1]
    edge = np.roll(start, -1) - start
    sides = (edge.conj()[:, None] * (start - start[:, None])).imag
    straddles = sides * np.roll(sides, -1, axis=1) < -1e-18
    return (straddles & straddles.T).any() or len(set(start)) < len(start)


def test_a_stack_depends_on_the_seed_and_its_index_alone(generate, tmp_path):
    few = generate("--stacks", 3, "--seed", 5, name="few.h5")
    generate("--stacks", 3, "--seed", 5, name="again.h5")
    more = generate("--stacks", 5, "--seed", 5, name="more.h5")
    other = generate("--stacks", 3, "--seed", 6, name="other.h5")
    assert (tmp_path / "few.h5").read_bytes() == (tmp_path / "again.h5").read_bytes()
    assert list(more) == ["organ-0", "blade-1", "bottle-2", "organ-3", "organ-4"]
    for name, stack in few.items():
        assert np.array_equal(np.vstack(stack), np.vstack(more[name]))
        assert not np.array_equal(stack[0][0], other[name][0][0])


def test_organs_are_sized_like_clinical_ones(generate):
    stacks = generate("--stacks", 150, "--shape", "organ").values()
    contours = [contour for stack in stacks for contour in stack]
    edges = [np.linalg.norm(np.diff(contour, axis=0), axis=1) for contour in contours]
    assert 28 <= np.median([len(stack) for stack in stacks]) <= 42
    assert 140 <= np.median([len(contour) for contour in contours]) <= 210
    assert 40 <= np.median([edge.max() / edge.min() for edge in edges]) <= 90
    stepped = [(np.diff(stack[0][:, 0]) == 0).any() for stack in stacks]
    assert 0.15 < np.mean(stepped) < 0.45


@pytest.mark.parametrize("options", [[], ["--points", "3:14", "--slices", "2:6"]])
def test_contours_are_simple_and_in_order(generate, options):
    assert crosses_itself(np.array([[0, 0, 0], [1, 1, 0], [1, 0, 0], [0, 1, 0]]))
    for stack in generate("--stacks", 200 if options else 24, *options).values():
        assert not any(map(crosses_itself, stack[:: 1 if options else 5]))
        assert all(np.ptp(contour[:, 2]) == 0 for contour in stack)
        assert (np.diff([contour[0, 2] for contour in stack]) > 0).all()


def test_sizes_can_be_given(generate):
    stacks = generate("--stacks", 8, "--slices", 9, "--points", "111:136").values()
    assert {len(stack) for stack in stacks} == {9}
    counts = {len(contour) for stack in stacks for contour in stack}
    assert min(counts) >= 111 and max(counts) <= 136 and len(counts) > 10


@pytest.mark.parametrize(
    "options",
    [
        "--slices 1",
        "--points 2",
        "--points 9:8",
        "--points 9:",
        "--slices x",
        "--slices 9999 --points 9999",
        "--points 50 --shape cohort",
    ],
)
def test_wrong_sizes(generate, tmp_path, options):
    assert options.split()[0] in generate("--stacks", 1, *options.split(), expect=2)
    assert not os.listdir(tmp_path)


def test_only_force_replaces(generate):
    generate("--stacks", 1)
    assert "--force" in generate("--stacks", 2, expect=1)
    assert len(generate("--stacks", 2, "--force")) == 2


@pytest.mark.parametrize("room", [0, 3000, 100_000, 400_000, 700_000])
def test_a_full_disk_keeps_the_old_file(generate, tmp_path, room):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    (tmp_path / "out.h5").write_text("old")
    # HDF5 does not free what it failed to close.
    keywords = {"preexec_fn": fill_disk, "env": {"LSAN_OPTIONS": "detect_leaks=0"}}
    said = generate("--stacks", 7, "--seed", 3, "--force", expect=1, **keywords)
    assert said.endswith("out.h5: cannot write: File too large\n") and said.count("\n") == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_samples_are_as_their_readme_says(generate):
    rows = (ROOT / "datasets/README.md").read_text().splitlines()
    recipes = {row.split()[1]: row.split("`")[-2].split() for row in rows if ".h5 |" in row}
    assert set(recipes) == {path.name for path in (ROOT / "datasets").glob("*.h5")}
    for name, options in recipes.items():
        made, kept = generate(*options, name=name), load_stacks(ROOT / "datasets" / name)
        assert list(made) == list(kept)
        for key in kept:
            np.testing.assert_allclose(np.vstack(made[key]), np.vstack(kept[key]), atol=1e-9)


def test_the_cohort_has_each_kind_of_difficulty_and_fits(stackloft, generate, tmp_path):
    stacks = generate("--stacks", 8, "--shape", "cohort", "--seed", 2)
    kinds = ["organ", "rough", "branched", "voxels"] * 2
    assert list(stacks) == [f"{kind}-{index}" for index, kind in enumerate(kinds)]
    for name, stack in stacks.items():
        most_a_slice = np.unique([c[0, 2] for c in stack], return_counts=True)[1].max()
        edges = np.vstack([np.diff(contour, axis=0) for contour in stack])
        eighths = np.arctan2(edges[:, 1], edges[:, 0]) / (np.pi / 4)
        off_grid = abs(eighths - eighths.round())
        if name.startswith("branched"):
            assert most_a_slice >= 4 and np.median(off_grid) > 0.1
        elif name.startswith("voxels"):
            assert off_grid.max() < 1e-9 and not any(map(crosses_itself, stack))
        elif name.startswith("rough"):
            assert np.mean(np.sin(np.diff(eighths) * np.pi / 4) < -0.5) > 0.3
    stackloft("fit", tmp_path / "out.h5", "-o", tmp_path / "fit.h5", "--backend", "cpu")
    assert [one.status for one in load_fitted(tmp_path / "fit.h5").values()] == [0] * 8


@pytest.mark.parametrize("shape", ["rough", "branched", "voxels"])
def test_a_scan_has_the_slices_that_are_asked_for(generate, shape):
    for stack in generate("--stacks", 6, "--shape", shape, "--slices", 3).values():
        assert len({contour[0, 2] for contour in stack}) == 3


def test_each_stack_fits_as_one_tube(stackloft, generate, tmp_path):
    generate("--stacks", 12, "--seed", 1)
    stackloft("fit", tmp_path / "out.h5", "-o", tmp_path / "fit.h5", "--backend", "cpu")
    fitted = load_fitted(tmp_path / "fit.h5").values()
    assert [(one.status, one.signs) for one in fitted] == [(0, [1])] * 12
    with h5py.File(tmp_path / "fit.h5") as file:
        assert file.attrs["units"] == "mm"
