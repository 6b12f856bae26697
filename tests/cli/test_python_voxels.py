"""Sections, containment and masks from Python."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import nibabel
import numpy as np
import pytest
from layouts import load_stacks
from python_package import AFFINE, circle, cylinder, fit, sl, two_labels


@pytest.fixture(scope="module")
def tube():
    return fit([*cylinder(10), *cylinder(4)], name="tube", units="mm")


def signed_area(ring):
    x, y, _ = ring.T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def test_sections(tube):
    rings = tube.section(z=5.0)
    areas = sorted(signed_area(ring) / np.pi for ring in rings)
    assert areas == pytest.approx([-16, 100], rel=5e-3)
    np.testing.assert_allclose(np.vstack(rings)[:, 2], 5)
    assert tube.section(z=11) == []
    assert len(tube.section(x=0)) == 2
    (ring,) = tube.section(point=[0, 7, 0], normal=[0, -2, 0], accuracy=1e-3)
    np.testing.assert_allclose(np.ptp(ring, axis=0), [2 * np.sqrt(51), 0, 10], atol=5e-3)
    for plane in ({}, {"x": 0, "y": 0}, {"normal": [0, 0, 1]}):
        with pytest.raises(TypeError, match="one of x, y and z"):
            tube.section(**plane)
    for plane in ({"z": np.nan}, {"point": [0, 0, 0], "normal": [0, 0, 0]}):
        with pytest.raises(ValueError, match=r"finite|normal"):
            tube.section(**plane)


def test_contains_from_several_threads(tube):
    points = np.random.default_rng(3).uniform([-12, -12, -2], [12, 12, 12], (4, 500, 3))
    radius, z = np.hypot(points[..., 0], points[..., 1]), points[..., 2]
    depth = np.min([radius - 4, 10 - radius, z, 10 - z], axis=0)
    clear = abs(depth) > 0.02
    with ThreadPoolExecutor(4) as pool:
        inside = np.array(list(pool.map(tube.contains, points)))
    np.testing.assert_array_equal(inside[clear], depth[clear] > 0)
    np.testing.assert_array_equal(tube.contains(points[:, ::-1]), inside[:, ::-1])
    assert tube.contains([7, 0, 5])
    assert tube.contains(np.empty((0, 3))).shape == (0,)
    with pytest.raises(ValueError, match=r"\(\.\.\., 3\)"):
        tube.contains(points.T)
    with pytest.raises(ValueError, match="caps"):
        fit(cylinder(), caps="none").contains([0, 0, 5])


def test_slices_and_masks_equal_those_of_the_command(stackloft, tube, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sl.write_surfaces("tube.h5", tube)
    export = ("export", "tube.h5", "--stack=tube", "--backend=cpu")
    stackloft(*export, "--format=contours", "--spacing=0.7", "--axis=x", "-o", "cut.h5")
    cut = tube.slices(0.7, "x", backend="cpu")
    np.testing.assert_equal(cut.contours, load_stacks("cut.h5")["tube"])
    assert fit(cut).options == fit(sl.read_contours("cut.h5")[0]).options

    stackloft(*export, "--spacing=1,0.8,3", "--fraction", "-o", "theirs.nii")
    theirs = nibabel.load("theirs.nii")
    shares, affine = tube.mask(spacing=(1, 0.8, 3), fraction=True, backend="cpu")
    np.testing.assert_array_equal(shares, theirs.dataobj)
    np.testing.assert_allclose(affine, theirs.affine, rtol=1e-6)
    assert shares.sum() * 2.4 == pytest.approx(tube.volume, rel=2e-3)
    tube.export("ours.nii", spacing=(1, 0.8, 3), fraction=True)
    assert (tmp_path / "ours.nii").read_bytes() == (tmp_path / "theirs.nii").read_bytes()


@pytest.mark.parametrize("axes", ["RAS", "LPS"])
def test_labels_come_back_on_their_own_grid(tmp_path, axes):
    labels = two_labels()
    solids = sl.fit_many(sl.from_labels(labels, AFFINE, axes=axes), backend="cpu")
    to_ras = np.diag([1, 1, 1, 1] if axes == "RAS" else [-1, -1, 1, 1])
    image = nibabel.Nifti1Image(labels, to_ras @ AFFINE)
    nibabel.save(image, tmp_path / "labels.nii.gz")
    grid = pickle.loads(pickle.dumps(sl.Grid(labels.shape, AFFINE, axes)))
    for like in (grid, image, tmp_path / "labels.nii.gz"):
        mask, _ = solids[0].mask(like, backend="cpu")
        assert mask.dtype == bool
        np.testing.assert_array_equal(mask, labels == 3)
    failed = sl.fit_many({"bad": [circle(0) * np.nan]}, backend="cpu")
    with pytest.warns(sl.StackloftWarning, match="'bad' is skipped"):
        found, affine, names = sl.label_map(solids + failed, grid, backend="cpu")
    assert np.mean(found == labels) > 0.995
    np.testing.assert_array_equal(affine, AFFINE)
    assert names == {3: solids[0].name, 7: solids[1].name}


def test_a_grid_that_is_wrong_or_misses_the_solid_is_told(tube):
    with pytest.warns(sl.StackloftWarning, match="stack 'tube'"):
        tube.mask(sl.Grid((4, 4, 4), np.eye(4)), backend="cpu")
    with pytest.raises(TypeError, match="either"):
        tube.mask()
    with pytest.raises(TypeError, match="an affine"):
        tube.mask(np.zeros((4, 4, 4)))
    for spacing in (0, np.nan, 1e-6, (1, 1)):
        with pytest.raises(ValueError, match="spacing"):
            tube.mask(spacing=spacing)


def test_opencl_gives_the_same_voxels(tube):
    on_cpu = tube.mask(spacing=1, fraction=True, backend="cpu")
    np.testing.assert_equal(tube.mask(spacing=1, fraction=True, backend="opencl"), on_cpu)
