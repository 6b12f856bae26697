"""Cutting solids into new slices, against closed forms and a second fit."""

import h5py
import nibabel
import numpy as np
import pytest
from export_shapes import STACKS, ball, fork, tube, turned
from layouts import load_fitted, load_stacks, save_stacks
from outlines import circle, polygon

CPU = "--backend", "cpu"


@pytest.fixture
def cut(stackloft, tmp_path):
    """Fit the stacks and cut them; gives the contours and what was said."""

    def run(stacks, *options, fit=(), expect=0, **attributes):
        source = save_stacks(tmp_path / "drawn.h5", stacks, **attributes)
        surfaces, output = tmp_path / "surfaces.h5", tmp_path / "cut.h5"
        stackloft("fit", source, "-o", surfaces, "--force", *CPU, *fit, expect=None)
        done = stackloft("export", surfaces, "-o", output, "--force", *CPU, *options, expect=expect)
        return load_stacks(output) if output.exists() else None, done.stderr

    return run


@pytest.fixture
def volumes(stackloft, tmp_path):
    """Of each stack that was cut: as it was, and when its new contours are fitted."""

    def run():
        stackloft("fit", tmp_path / "cut.h5", "-o", tmp_path / "again.h5", "--force", *CPU)
        before, after = (load_fitted(tmp_path / name) for name in ("surfaces.h5", "again.h5"))
        return {name: (before[name].volume, after[name].volume) for name in after}

    return run


def area(contour, normal=(0, 0, 1)):
    return np.cross(contour, np.roll(contour, -1, 0)).sum(0) @ normal / 2


def test_new_slices_fill_in_between_the_old_from_cap_to_cap(cut, volumes, tmp_path):
    cone = [circle(z + 0.25, 10 - z / 4) for z in range(0, 21, 5)]
    found, _ = cut({"cone": cone}, "--spacing", 2, units="cm", axes="RAS")
    assert [z for c in found["cone"] for z in set(c[:, 2])] == pytest.approx(np.arange(0.25, 21, 2))
    for contour in found["cone"]:
        radius = 10 - (contour[0, 2] - 0.25) / 4
        np.testing.assert_allclose(np.hypot(*contour.T[:2]), radius, atol=0.006)
        assert area(contour) == pytest.approx(np.pi * radius**2, rel=2e-3)
    with h5py.File(tmp_path / "cut.h5") as file:
        assert [file.attrs[name] for name in ("units", "axes", "caps")] == ["cm", "RAS", "flat"]
    before, after = volumes()["cone"]
    assert after == pytest.approx(before, rel=1e-3)


def test_slab_caps_count_only_one_of_two_planes_on_the_ends(cut, volumes):
    found, _ = cut({"a": tube((0, 3, 6))}, "--spacing", 1.5, caps="slab")
    assert [c[0, 2] for c in found["a"]] == pytest.approx([-1.5, 0, 1.5, 3, 4.5, 6])
    before, after = volumes()["a"]
    assert after == pytest.approx(before, rel=1e-3)


@pytest.mark.parametrize("caps", ["slab", "round"])
def test_the_planes_pass_through_the_drawn_slices_whatever_the_ends(cut, caps):
    dome = [circle(z + 0.5, np.sqrt(100 - z * z)) for z in range(-9, 10, 3)]
    stacks = {"dome": dome, "pair": dome[:2], "fork": fork(), "lone": [circle(0.5, 4)]}
    found, _ = cut(stacks, "--spacing", 1, caps=caps)
    for name, contours in found.items():
        offsets = np.array([c[0, 2] for c in contours]) - stacks[name][0][0, 2]
        np.testing.assert_allclose(offsets, offsets.round(), atol=1e-9, err_msg=name)


def test_a_lone_slice_is_no_thicker_than_its_solid(cut, volumes):
    found, _ = cut({"a": tube()}, "--spacing", 500)
    assert len(found["a"]) == 1
    before, after = volumes()["a"]
    assert after == pytest.approx(before, rel=1e-3)


def test_tilted_slices_are_cut_as_they_lie(cut):
    drawn = turned(tube())
    normal = turned([np.array([0, 0, 1.0])])[0]
    found, _ = cut({"a": drawn}, "--spacing", 1)
    heights = sorted(np.mean(c @ normal) for c in found["a"])
    np.testing.assert_allclose(heights, range(21), atol=1e-9)
    assert max(np.ptp(c @ normal) for c in found["a"]) < 1e-9


def test_a_ball_is_cut_across_any_axis(cut):
    found, _ = cut({"ball": ball()}, "--spacing", 4, "--axis", "2,-1,2", "--chord-error", 0.01)
    normal = np.array([2, -1, 2]) / 3
    for contour, height in zip(found["ball"], range(-8, 9, 4), strict=True):
        np.testing.assert_allclose(contour @ normal, height, atol=1e-12)
        assert area(contour, normal) == pytest.approx(np.pi * (81 - height**2), rel=0.03)


def test_planes_in_the_walls_of_a_box(cut, volumes):
    box = [polygon([(1, 2), (11, 2), (11, 8), (1, 8)], z, 2) for z in (3, 7)]
    found, _ = cut({"box": box}, "--spacing", 1, "--axis", "Y")
    assert [set(c[:, 1]) for c in found["box"]] == [{y} for y in range(2, 8)]
    assert [area(c, (0, 1, 0)) for c in found["box"]] == pytest.approx([40] * 6, rel=1e-4)
    assert volumes()["box"] == pytest.approx((240, 240), rel=1e-4)


def test_every_shape_keeps_its_volume_when_cut_aslant(cut, volumes):
    cut(STACKS, "--spacing", 0.8, "--axis", "1,2,3", "--chord-error", 0.02)
    found = volumes()
    assert list(found) == list(STACKS)
    for name, (before, after) in found.items():
        assert after == pytest.approx(before, rel=0.025), name


def test_bodies_are_parts_and_a_cavity_belongs_to_its_own(cut, volumes, tmp_path):
    drawn = tube() + tube([8, 12], a=5, b=4) + tube(x=40)
    found, _ = cut({"a": drawn}, "--spacing", 1, "--axis", "x", fit=["--branches", "step"])
    with h5py.File(tmp_path / "cut.h5") as file:
        parts = file["contour_parts"][()].tolist()
    assert parts == [int(c[0, 0] > 20) for c in found["a"]]
    holes = [c for c in found["a"] if area(c, (1, 0, 0)) < 0]
    assert [c[0, 0] for c in holes] == list(range(-4, 5))
    before, after = volumes()["a"]
    assert after == pytest.approx(before, rel=0.02)


def test_the_planes_of_an_image(cut, tmp_path):
    affine = nibabel.affines.from_matvec(np.diag([1, 1, -6.0]), [0, 0, 7.5])
    nibabel.save(nibabel.Nifti1Image(np.zeros((2, 2, 2), np.uint8), affine), tmp_path / "ct.nii")
    found, _ = cut({"a": tube()}, "--like", tmp_path / "ct.nii", units="mm", axes="LPS")
    assert sorted(c[0, 2] for c in found["a"]) == [1.5, 7.5, 13.5, 19.5]


def test_stacks_without_caps(cut):
    found, _ = cut({"a": tube()}, "--spacing", 5, caps="none")
    assert [c[0, 2] for c in found["a"]] == pytest.approx([0, 5, 10, 15, 20])
    _, said = cut({"a": tube()}, "--spacing", 5, "--axis", "x", caps="none", expect=1)
    assert "a plane passes through an open end" in said
    arcs = [c[:19] for c in tube()]
    found, said = cut({"a": arcs}, "--spacing", 10, fit=["--open"])
    assert "fit it with --open" in said
    ends = np.array([sorted(c[[0, -1]].tolist()) for c in found["a"]])
    np.testing.assert_allclose(ends, [[[-10, 0, z], [10, 0, z]] for z in (0, 10, 20)], atol=1e-4)


def test_stacks_that_cannot_be_cut_are_skipped(cut):
    stacks = {"failed": [], "missed": tube(x=500), "cut": tube()}
    found, said = cut(stacks, "--spacing", 1000, "--axis", "x", expect=3)
    assert list(found) == ["cut"]
    assert "'failed': it was not fitted" in said
    assert "'missed': no plane cuts it" in said
    assert "planes, and the limit is" in cut({"a": tube()}, "--spacing", 1e-9, expect=1)[1]
    for options in "--axis 0,0,0", "--axis w", "--fraction", "--spacing 1,1,1":
        cut({"a": tube()}, "--spacing", 1, *options.split(), expect=2)
