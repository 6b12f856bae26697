"""Surfaces files are checked as they are read, and those of version 1 stay readable."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from batches import CPU
from layouts import load_fitted, load_stacks

DATA = Path(__file__).resolve().parents[1] / "data"
CONTOURS, SURFACES = DATA / "contours-v1.h5", DATA / "surfaces-v1.h5"


def contents(path):
    found = {}
    with h5py.File(path) as file:
        for group in file.values():
            found |= {dataset.name: dataset[()] for dataset in group.values()}
    return found


def test_the_surfaces_of_version_1_are_read_whole(stackloft, tmp_path):
    """The file is the only shard of its run, so merging it reads and writes every value."""
    stackloft("merge", SURFACES, "-o", tmp_path / "copy.h5", expect=3)
    old, new = contents(SURFACES), contents(tmp_path / "copy.h5")
    assert len(old) == 23
    for name, values in old.items():
        np.testing.assert_array_equal(new[name], values, err_msg=name)
    found = json.loads(stackloft("info", SURFACES, "--json").stdout)
    assert [found[key] for key in ("stacks", "failed", "units", "caps")] == [3, 1, "mm", "slab"]


def test_the_contours_of_version_1_give_the_same_solids(stackloft, tmp_path):
    stackloft("fit", CONTOURS, "-o", tmp_path / "out.h5", *CPU, "--save-parameters", expect=3)
    stacks = load_stacks(CONTOURS)
    old, new = load_fitted(SURFACES, stacks), load_fitted(tmp_path / "out.h5", stacks)
    assert list(new) == list(old)
    for name, one in new.items():
        assert one.volume == pytest.approx(old[name].volume, rel=0.01, nan_ok=True)
        for t, surface in enumerate(one.surfaces):
            points = np.vstack(stacks[name])[one.on == t]
            assert np.abs(surface(one.uv[one.on == t]) - points).max() < 1e-8


def put(index, value):
    def change(file, name):
        file[name][index] = value

    return change


def remake(transform):
    def change(file, name):
        file[name] = transform(file.pop(name)[()])

    return change


def remove(file, name):
    del file[name]


def inflate(file, name):
    del file[name]
    file.create_dataset(name, (10**12,), "i4", chunks=(1024,))


def link_out(file, name):
    del file[name]
    file[name] = h5py.ExternalLink(SURFACES, name)


def attribute(value):
    def change(file, name):
        file.attrs[name] = value

    return change


DAMAGE = [
    ("stacks/status", put(0, 3), "status"),
    ("stacks/status", put(0, 2), "yet has surfaces"),
    ("stacks/status", inflate, "declares"),
    ("stacks/volume", remake(lambda v: v[:-1]), "wrong shape"),
    ("stacks/volume", link_out, "link"),
    ("stacks/centroid", remake(lambda v: v[:, :2]), "wrong shape"),
    ("stacks/name", remake(lambda v: np.arange(len(v))), "wrong type"),
    ("stacks/message", remove, "no dataset"),
    ("stacks/surface_offsets", put(1, -1), "does not rise"),
    ("stacks/surface_offsets", put(-1, 2**62), "does not rise"),
    ("stacks/point_offsets", put(0, 1), "does not rise"),
    ("surfaces/degree", put(0, [3, 7]), "degree"),
    ("surfaces/degree", put(0, [0, 3]), "degree"),
    ("surfaces/degree", put(0, [2, 3]), "disagree"),
    ("surfaces/shape", put(0, [-5, 20]), "too few"),
    ("surfaces/shape", put(0, [2**31 - 1] * 2), "limit"),
    ("surfaces/shape", remake(lambda v: v + 0.5), "wrong type"),
    ("surfaces/sign", put(0, 0), "sign"),
    ("surfaces/end_extension", put(0, np.inf), "end extension"),
    ("surfaces/knots_u", put(0, 0.5), "knots"),
    ("surfaces/knots_u", put(4, 0), "knots"),
    ("surfaces/knots_v", put(5, np.nan), "knots"),
    ("surfaces/knots_v", remake(lambda v: 2 * v), "knots"),
    ("surfaces/control_points", put(7, np.inf), "not finite"),
    ("surfaces/control_points", remake(lambda v: v[:-1]), "does not rise"),
    ("points/surface", put(0, 1), "off its surfaces"),
    ("points/uv", put(0, 1.5), "off its surfaces"),
    ("points/uv", remove, "no dataset"),
    ("version", attribute(2), "newer"),
    ("caps", attribute("domed"), "caps"),
    ("method", attribute(9), "method"),
    ("shard", attribute(1), "shard 1 of 1"),
]


@pytest.mark.parametrize("name, change, why", DAMAGE)
def test_damage_is_refused_with_its_cause(stackloft, tmp_path, name, change, why):
    path = shutil.copyfile(SURFACES, tmp_path / "bad.h5")
    with h5py.File(path, "r+") as file:
        change(file, name)
    said = stackloft("merge", path, "-o", tmp_path / "out.h5", expect=1).stderr
    assert said.startswith(f"stackloft: {path}: ") and said.count("\n") == 1
    assert why in said.replace(str(path), "")


def test_a_file_with_only_the_required_parts_is_read(stackloft, tmp_path):
    path = shutil.copyfile(SURFACES, tmp_path / "least.h5")
    with h5py.File(path, "r+") as file:
        del file["stacks/causes"], file["stacks/point_offsets"]
        for name in set(file.attrs) - {"format", "version"}:
            del file.attrs[name]
    found = json.loads(stackloft("info", path, "--json").stdout)
    assert found["causes"]["failed"] == {"unknown": 1}
