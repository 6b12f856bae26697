"""However contours are stored, they give the same surfaces, or a message that says why not."""

import h5py
import numpy as np
import pytest
from dialects import (
    STACKS,
    flat_arrays,
    grouped,
    padded,
    records,
    refusal,
    ring,
    save,
    save_matlab,
    tube,
)
from layouts import load_fitted, save_stacks

FLAT = flat_arrays(STACKS)
POINTS, NAMES = FLAT["points"], list(STACKS)
FROM_ONE = {key: FLAT[key] + 1 for key in ("contour_offsets", "stack_offsets")}
HEART, LESION = STACKS.values()
EVEN, THREE, TRIANGLES = tube([9] * 5), tube([8] * 3), tube([3] * 4)
TILT = np.array([[2, 1, 2], [-2, 2, 1], [1, 2, -2]])
TILTED = [contour @ TILT for contour in EVEN]


@pytest.fixture(scope="module")
def same_as(stackloft, tmp_path_factory):
    """Assert that a file fits, bit for bit, as these stacks do from the documented layout."""
    folder, known = tmp_path_factory.mktemp("layouts"), {}

    def fit(path):
        out = folder / "out.h5"
        # Without alignment, contours that were read in the wrong order give another surface.
        options = ["--backend", "cpu", "--align", "none", "--force"]
        stackloft("fit", path, "-o", out, *options)
        fitted = load_fitted(out)
        return list(fitted), [[s.c.tolist() for s in one.surfaces] for one in fitted.values()]

    def check(path, names, stacks):
        key = repr([[c.tolist() for c in stack] for stack in stacks])
        if key not in known:
            numbered = {str(s): stack for s, stack in enumerate(stacks)}
            known[key] = fit(save_stacks(folder / "plain.h5", numbered))[1]
        assert all(known[key])
        assert fit(path) == (names, known[key])

    return check


FLAT_FORMS = {
    **{
        f"points as {t}": {"points": POINTS.astype(t)}
        for t in ("f2", "f4", ">f4", ">f8", "i2", ">i8")
    },
    "transposed": {"points": POINTS.T},
    "records": {"points": records(POINTS)},
    "mixed records": {
        "points": records(POINTS, [("Z", "i4"), ("id", "u1"), ("X", ">f4"), ("Y", "f8")])
    },
    **{
        f"offsets as {t}": {"contour_offsets": FLAT["contour_offsets"].astype(t)}
        for t in ("u1", ">i4", "f8")
    },
    "offsets from 1": FROM_ONE,
    "row and column": {
        "contour_offsets": FLAT["contour_offsets"][None],
        "stack_offsets": FLAT["stack_offsets"][:, None],
    },
    "fixed names": {"names": np.array([name.encode() for name in NAMES])},
    "wide names": {"names": np.array([name.encode() for name in NAMES], "S100000")},
    "wide records": {"points": records(POINTS, [*((x, "f8") for x in "xyz"), ("note", "S20000")])},
    "a row of names": {"names": FLAT["names"][None]},
}


@pytest.mark.parametrize("form", FLAT_FORMS)
def test_flat_forms(same_as, tmp_path, form):
    same_as(save(tmp_path / "in.h5", FLAT | FLAT_FORMS[form]), NAMES, [HEART, LESION])


@pytest.mark.parametrize(
    "options",
    [
        {"chunks": True},
        {"compression": "gzip", "shuffle": True, "fletcher32": True},
        {"compression": "lzf", "shuffle": True},
        {"scaleoffset": 0},
    ],
    ids=str,
)
def test_packed(same_as, tmp_path, options):
    same_as(save(tmp_path / "in.h5", FLAT, **options), NAMES, [HEART, LESION])


@pytest.mark.parametrize(
    ("stored", "names"),
    [
        (None, ["0", "1"]),
        (np.array([b"", b"l\xe4sion"]), ["0", "läsion"]),
    ],
)
def test_missing_and_latin1_names(same_as, tmp_path, stored, names):
    same_as(save(tmp_path / "in.h5", FLAT | {"names": stored}), names, [HEART, LESION])


@pytest.mark.parametrize("name", ["slice_{}", "{}", "Contour{:03}", "slice-{}", "s{}_outer"])
@pytest.mark.parametrize("convert", [np.float32, np.transpose, records])
def test_a_group_a_stack(same_as, tmp_path, name, convert):
    same_as(save(tmp_path / "in.h5", grouped(STACKS, name, convert)), NAMES, [HEART, LESION])


def test_heights_as_names(same_as, tmp_path):
    heights = ["-10", "-2.5", "0.25", "0.5"]
    arrays = {f"a/z={z}": contour for z, contour in zip(heights, LESION, strict=True)}
    same_as(save(tmp_path / "in.h5", arrays), ["a"], [LESION])


def test_named_contours(same_as, tmp_path):
    arrays = dict(zip(["a/apex", "a/middle", "a/top"], THREE, strict=True))
    same_as(save(tmp_path / "in.h5", arrays), ["a"], [THREE])


def test_one_stack_at_the_root(same_as, tmp_path):
    same_as(save(tmp_path / "in.h5", grouped({"": HEART})), ["0"], [HEART])


def test_nested_groups_among_metadata(same_as, tmp_path):
    arrays = grouped({"case_10/heart": HEART, "case_2/normal": LESION}) | {
        "case_2/normal/direction": np.eye(3),
        "case_2/normal/voxel_spacing": np.ones((1, 3)),
        "case_2/normal/normals_1": ring(9, 1, 0),
        "case_2/normal/slice_1_area": 4.0,
        "case_2/normal/z": np.arange(3.0),
        "case_2/photo": np.ones((8, 8, 3), "u1"),
        "ct/slice_1": np.ones((16, 16)),
        "note": "text",
    }
    same_as(save(tmp_path / "in.h5", arrays), ["case_2/normal", "case_10/heart"], [LESION, HEART])


@pytest.mark.parametrize("convert", [np.asarray, np.transpose])
def test_triangles_alone_are_oriented_by_their_values(same_as, tmp_path, convert):
    arrays = grouped({"a": TRIANGLES}, convert=convert)
    same_as(save(tmp_path / "in.h5", arrays), ["a"], [TRIANGLES])


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1), (2, 1, 0), (2, 0, 1)])
@pytest.mark.parametrize("stack", [HEART, THREE, TRIANGLES], ids=["padded", "m=3", "n=3"])
def test_dense(same_as, tmp_path, axes, stack):
    same_as(save(tmp_path / "in.h5", {"a": padded(stack).transpose(axes)}), ["a"], [stack])


def test_dense_tilted(same_as, tmp_path):
    same_as(save(tmp_path / "in.h5", {"points": padded(TILTED)}), ["points"], [TILTED])
    same_as(save_matlab(tmp_path / "in.mat", P=padded(TILTED)), ["P"], [TILTED])


def test_dense_whose_padding_was_never_written(same_as, tmp_path):
    with h5py.File(tmp_path / "in.h5", "w") as file:
        array = file.create_dataset("a", (20, 32, 3), "f4", chunks=(1, 8, 3), fillvalue=np.nan)
        for c, contour in enumerate(HEART):
            array[c, : len(contour)] = contour
    same_as(tmp_path / "in.h5", ["a"], [HEART])


def test_many_stacks_in_one_array(same_as, tmp_path):
    arrays = {"all": np.array([padded(stack, 12, 19) for stack in (HEART, LESION)])}
    same_as(save(tmp_path / "in.h5", arrays), ["all/0", "all/1"], [HEART, LESION])
    arrays["names"] = FLAT["names"]
    same_as(save(tmp_path / "in.h5", arrays, compression="gzip"), NAMES, [HEART, LESION])


MATLAB_FORMS = {
    "cellstr": ({"points": POINTS, **FROM_ONE, "names": NAMES}, NAMES),
    "char matrix": ({"points": POINTS.T, **FROM_ONE, "names": tuple(NAMES)}, NAMES),
    "cells": ({"a": HEART, "b": LESION, "voxel": np.ones(3), "id": "abc"}, ["a", "b"]),
    "cells of cells": ({"rois": [HEART, LESION], "names": NAMES}, NAMES),
    "struct array": ({"s": {"c": [HEART, LESION], "color": [np.ones(3)] * 2}}, ["s/c/0", "s/c/1"]),
    "structs": (
        {"a": {f"slice_{c}": p for c, p in enumerate(HEART)}, "b": padded(LESION)},
        ["a", "b"],
    ),
}


@pytest.mark.parametrize("form", MATLAB_FORMS)
def test_matlab(same_as, tmp_path, form):
    variables, names = MATLAB_FORMS[form]
    same_as(save_matlab(tmp_path / "in.mat", **variables), names, [HEART, LESION])


def test_an_empty_group_fails_alone(stackloft, tmp_path):
    with h5py.File(save(tmp_path / "in.h5", grouped({"a": EVEN})), "a") as file:
        file.create_group("b")
        file.create_group("settings").attrs["scanner"] = "CT"
    stackloft("fit", tmp_path / "in.h5", "-o", tmp_path / "out.h5", "--backend", "cpu", expect=3)
    assert {k: one.status for k, one in load_fitted(tmp_path / "out.h5").items()} == {
        "a": 0,
        "b": 2,
    }


GROUP = grouped({"a": EVEN})
UNCLEAR = {
    "found no datasets": {},
    "found /dose (reals [4, 5]), /note (strings [])": {"dose": np.ones((4, 5)), "note": "text"},
    "/points is shaped like points": {"points": POINTS},
    "/mesh/f is shaped like points": {"mesh/v": POINTS, "mesh/f": np.ones((5, 3), int)},
    "/a/z0/c1 is in a group for one slice": grouped({"a": EVEN}, "z{}/c1"),
    "/a/guide is shaped like a contour": GROUP | {"a/guide": ring(9, 5, 0)},
    "/a/slice_2 is among contours": GROUP | {"a/slice_2": EVEN[2][:, :2]},
    "/b/slice_0 is not [n, 3]": GROUP | {"b/slice_0": EVEN[2][:, :2]},
    "/a/slice_1 is [3, 3] among both": grouped({"a": [TILTED[0], TILTED[1][:3], TILTED[2].T]}),
    "which axis runs around": {"a": padded(TILTED).T},
    "contour 0 of /a seems to be padded with zeros": {"a": padded(HEART, fill=0)},
}


@pytest.mark.parametrize("cause", UNCLEAR)
def test_unclear_layouts_are_refused(stackloft, tmp_path, cause):
    assert cause in refusal(stackloft, save(tmp_path / "in.h5", UNCLEAR[cause]))
