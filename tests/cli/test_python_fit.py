"""Fitting from Python, and what a solid and its surfaces give."""

import itertools
import pickle
import re

import h5py
import numpy as np
import pytest
import trimesh
from layouts import load_fitted, load_stacks
from python_package import SAMPLE, assert_same_solid, circle, cylinder, fit, sl

TUBE = [*cylinder(10), *cylinder(4)]


def test_a_cylinder_has_its_measures_and_a_mesh():
    solid = sl.fit(cylinder(), tolerance=0.5, backend="cpu")
    assert (solid.status, solid.message, solid.causes, solid.backend) == ("fine", "", (), "cpu")
    assert solid.volume == pytest.approx(1000 * np.pi, rel=1e-4)
    assert solid.area == pytest.approx(400 * np.pi, rel=1e-4)
    np.testing.assert_allclose(solid.centroid, [0, 0, 5], atol=1e-6)
    vertices, faces = solid.mesh()
    mesh = trimesh.Trimesh(vertices, faces, process=False)
    assert mesh.is_watertight
    assert mesh.volume == pytest.approx(solid.volume, rel=2e-3)
    assert len(solid.mesh(chord_error=1e-3)[1]) > len(faces)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"tolerance": 0.25, "caps": "slab", "degree_u": 2, "creases": "off", "branches": "step"},
        {"method": "park", "per": 0.5, "beta": 0.7, "solver": "batched", "align": "none"},
    ],
)
def test_results_equal_those_of_the_command(stackloft, tmp_path, options):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    stackloft("fit", SAMPLE, "-o", tmp_path / "out.h5", "--backend=cpu", "--exit-zero", *flags)
    expected = load_fitted(tmp_path / "out.h5")
    solids = sl.fit_many(sl.read_contours(SAMPLE), backend="cpu", threads=3, **options)
    assert [solid.name for solid in solids] == list(expected)
    for solid, stored in zip(solids, expected.values(), strict=True):
        np.testing.assert_equal((solid.volume, solid.message), (stored.volume, stored.message))
        for surface, spline in zip(solid.surfaces, stored.surfaces, strict=True):
            np.testing.assert_array_equal(surface.control_points, spline.c)


def test_every_option_of_the_command_and_of_its_files_has_a_name(stackloft, tmp_path):
    of_a_run = "output threads batch-points shard allow-external timings reuse exit-zero force"
    flags = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", stackloft("fit", "--help").stdout, re.M))
    names = {f.replace("-", "_") for f in flags - {*of_a_run.split(), "quiet", "help"}}
    options = fit(cylinder(), caps="slab", corners=60, creases=False).options
    assert names - set(options) == {"backend", "device"}
    assert (options["caps"], options["corners"], options["creases"]) == ("slab", 60, "off")
    assert fit(cylinder(), **options).options == options


def test_opencl_gives_the_same_solids():
    stacks = [cylinder(), TUBE]
    on_cpu = sl.fit_many(stacks, backend="cpu")
    for solid, expected in zip(sl.fit_many(stacks, backend="opencl"), on_cpu, strict=True):
        assert solid.backend == "opencl"
        assert solid.volume == pytest.approx(expected.volume, rel=1e-12)
    with pytest.raises(sl.DeviceError, match="no such device"):
        sl.fit(cylinder(), device="no such device")


def test_any_kind_of_array_will_do():
    whole = [(contour * 100).round() for contour in cylinder()]
    expected = fit(whole)
    for convert in (np.ndarray.tolist, np.asfortranarray, np.float32, np.int16):
        assert_same_solid(fit([convert(contour) for contour in whole]), expected)
    assert_same_solid(fit(np.array(whole, ">f8")), expected)
    assert_same_solid(fit(iter(whole)), expected)


@pytest.mark.parametrize(
    ("contours", "error", "words"),
    [
        (None, TypeError, "list of .n, 3. arrays, not NoneType"),
        ("file.h5", TypeError, "not str"),
        (circle(0), ValueError, r"contour 0 must have the shape \(n, 3\), not \(3,\)"),
        ([circle(0), circle(1)[:, :2]], ValueError, r"contour 1 .* not \(48, 2\)"),
        ([[[0, 0, 0], [1, 1]]], ValueError, "contour 0 .* differ in length"),
        ([circle(0) + 1j], TypeError, "real numbers, not complex"),
        ([np.ma.masked_less(circle(0), 0)], ValueError, "masked"),
        ([sl.Stack(TUBE)], TypeError, "give all to fit_many"),
        ([], sl.FitError, "not fitted"),
        ([circle(0), circle(1) * np.nan], sl.FitError, "contour 1"),
    ],
)
def test_bad_contours_raise(contours, error, words):
    with pytest.raises(error, match=words):
        fit(contours)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"tolerence": 1}, TypeError, "did you mean 'tolerance'"),
        ({"tolerance": -1}, ValueError, "above 0, 'auto' or 'off', not '-1'"),
        ({"tolerance": np.nan}, ValueError, "not 'nan'"),
        ({"tolerance": [1]}, TypeError, "not list"),
        ({"caps": "dome"}, ValueError, "'flat', 'slab'"),
        ({"degree_v": 2.5}, ValueError, "whole number"),
        ({"degree_v": 10**30}, ValueError, "from 2 to 6"),
        ({"units": "m" * 64}, ValueError, "shorter"),
        ({"name": "a\0b"}, ValueError, "NUL"),
        ({"device": 0}, ValueError, "device is for OpenCL"),
    ],
)
def test_bad_options_raise(options, error, words):
    with pytest.raises(error, match=words):
        fit(cylinder(), **options)


def test_a_failed_stack_stops_no_batch():
    told = []
    stacks = {"good": cylinder(), "bad": [circle(0) * np.nan], "tube": TUBE}
    good, bad, tube = sl.fit_many(stacks, backend="cpu", progress=lambda *n: told.append(n))
    assert told == [(1, 3), (2, 3), (3, 3)]
    assert (good.status, bad.status, bad.name, bad.surfaces) == ("fine", "failed", "bad", [])
    assert [surface.sign for surface in tube.surfaces] == [1, -1]
    with pytest.raises(sl.FitError, match="stack 'bad' was not fitted") as raised:
        bad.mesh()
    assert pickle.loads(pickle.dumps(raised.value)).solid.causes == bad.causes != ()


def test_each_stack_brings_its_own_options_unless_others_are_given():
    stacks = [sl.Stack(cylinder(), options={"caps": caps}) for caps in ("flat", "slab", "flat")]
    volumes = [solid.volume / (100 * np.pi) for solid in sl.fit_many(stacks, backend="cpu")]
    assert volumes == pytest.approx([10, 12, 10], rel=1e-4)
    assert fit(stacks[1], caps="flat").options["caps"] == "flat"


def test_stacks_are_taken_only_as_they_are_needed(capsys):
    solids = sl.fit_iter(itertools.repeat(cylinder()), backend="cpu", progress=True)
    assert [solid.name for solid in itertools.islice(solids, 3)] == ["0", "1", "2"]
    solids.close()
    assert capsys.readouterr().err.endswith("\rfitted 3 stacks\n")


def test_evaluation_agrees_with_scipy_and_passes_through_the_points():
    contours = next(iter(load_stacks(SAMPLE).values()))
    solid = fit(contours, save_parameters=True)
    on, uv = solid.parameters
    surface = solid.surfaces[0]
    np.testing.assert_allclose(surface(*uv[on == 0].T), np.vstack(contours)[on == 0], atol=1e-8)
    u, v = np.linspace(0, 1, 7)[:, None], np.linspace(0.01, 0.99, 5)
    grid = np.stack(np.broadcast_arrays(u, v), axis=-1)
    for orders in [(0, 0), (1, 0), (0, 2)]:
        expected = surface.to_scipy()(grid, nu=orders)
        np.testing.assert_allclose(surface.evaluate(u, v, orders), expected, rtol=1e-9, atol=1e-7)
    assert surface(0.5, 0.5).shape == (3,)
    assert surface([], []).shape == (0, 3)
    for bad in (np.nan, 1.5):
        with pytest.raises(ValueError, match="v must be from 0 to 1"):
            surface(0.5, [0, bad])


def test_a_solid_survives_pickling_and_a_damaged_pickle_is_refused():
    solid = fit(TUBE, name="tube", save_parameters=True, caps="slab")
    copy = pickle.loads(pickle.dumps(solid))
    assert_same_solid(copy, solid)
    assert (copy.name, copy.options, len(copy.stack)) == ("tube", solid.options, len(TUBE))
    np.testing.assert_equal(copy.parameters, solid.parameters)
    np.testing.assert_equal(copy.mesh(), solid.mesh())
    restore, (packed, *rest) = solid.__reduce__()
    for damaged in (packed[:-1], packed[:5], packed[:99] + bytes([packed[99] ^ 1]) + packed[100:]):
        with pytest.raises(ValueError, match="damaged"):
            restore(damaged, *rest)


def test_exports_equal_those_of_the_command(stackloft, tmp_path):
    solid = fit(TUBE, name="tube", units="cm")
    sl.write_surfaces(tmp_path / "tube.h5", solid)
    for form in ("stl", "ply", "obj", "step", "vtkhdf"):
        ours, theirs = tmp_path / f"ours.{form}", tmp_path / f"theirs.{form}"
        solid.export(ours)
        stackloft("export", tmp_path / "tube.h5", "--stack=tube", "--backend=cpu", "-o", theirs)
        if form == "vtkhdf":
            with h5py.File(ours) as one, h5py.File(theirs) as other:
                np.testing.assert_array_equal(one["VTKHDF/Points"], other["VTKHDF/Points"])
        else:  # STEP's header has the time
            assert ours.read_bytes().split(b"DATA;")[-1] == theirs.read_bytes().split(b"DATA;")[-1]
    with pytest.raises(FileExistsError):
        solid.export(ours)
    solid.export(ours, "obj", force=True)
    assert ours.read_bytes() == (tmp_path / "theirs.obj").read_bytes()
    with pytest.raises(ValueError, match="give a format"):
        solid.export(tmp_path / "tube.xyz")
    with pytest.raises(OSError, match="missing"):
        solid.export(tmp_path / "missing/tube.stl")
