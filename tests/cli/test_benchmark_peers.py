"""The peers do the work that they are timed for."""

import sys
from pathlib import Path

import numpy as np
import pytest
from layouts import load_fitted, save_stacks
from scipy.integrate import quad_vec
from scipy.interpolate import BSpline
from scipy.linalg import null_space

sys.path.append(str(Path(__file__).resolve().parents[2]))

from benchmarks.files import Stack, UnavailableError, read_fitted, read_stacks
from benchmarks.parts import opencascade_peer
from benchmarks.parts.left_out import distances
from benchmarks.peers import park, scipy_fit
from benchmarks.polygons import chord_parameters


def uneven_rings(counts, seed=0):
    random, rings = np.random.default_rng(seed), []
    for z, count in enumerate(counts):
        angles = np.cumsum(random.uniform(0.1, 1, count))
        angles *= 2 * np.pi / angles[-1]
        rings.append(np.c_[(5 + z % 2) * np.cos(angles), 3 * np.sin(angles), np.full(count, z)])
    return rings


def assert_passes_through(stacks, output):
    for stack, fitted in zip(stacks, read_fitted(output), strict=True):
        size = np.linalg.norm(np.ptp(np.concatenate(stack), axis=0))
        assert distances(fitted.surfaces, stack)[0].max() < 1e-6 * size


def test_scipy_passes_through_untidy_stacks(tmp_path):
    a, b, c, d, e = uneven_rings([30, 11, 47, 25, 47])
    untidy = [np.roll(c, 20, axis=0), a[::-1], e[[*range(47), 0]], b.repeat(2, axis=0), d]
    stacks = {"untidy": untidy, "few": uneven_rings([3, 4])}
    output = tmp_path / "out.h5"
    assert scipy_fit.main(save_stacks(tmp_path / "in.h5", stacks), output) == 0
    assert_passes_through(stacks.values(), output)
    (surface,) = load_fitted(output)["untidy"].surfaces
    for order in range(3):
        assert surface([0.4, 0], nu=(0, order)) == pytest.approx(surface([0.4, 1], nu=(0, order)))
    waist = surface(np.stack(np.meshgrid(*[np.linspace(0, 1, 60)] * 2), axis=-1))
    assert np.hypot(waist[..., 0], waist[..., 1]).min() > 2.5, "the loft is twisted"


def test_scipy_passes_through_real_tubes(tmp_path, real_data):
    stacks = {s.name: s.contours for s in read_stacks(real_data / "tubes.h5", 6)}
    assert scipy_fit.main(save_stacks(tmp_path / "in.h5", stacks), tmp_path / "out.h5") == 0
    assert_passes_through(stacks.values(), tmp_path / "out.h5")


def test_scipy_reports_a_missed_point(tmp_path, monkeypatch):
    solve = park.least_energy
    monkeypatch.setattr(park, "least_energy", lambda *arguments: solve(*arguments) + 1e-6)
    contours = save_stacks(tmp_path / "in.h5", {"a": uneven_rings([9, 9])})
    assert scipy_fit.main(contours, tmp_path / "out.h5") == 3
    assert "missed" in load_fitted(tmp_path / "out.h5")["a"].message


def test_scipy_rows_have_the_least_energy():
    rings = uneven_rings([7, 16, 12])
    surface, _ = park.loft(rings)
    count = surface.net.shape[1] - 3
    basis = BSpline(surface.knots_v, np.eye(count)[np.arange(count + 3) % count], 3)
    energy, _ = quad_vec(
        lambda v: np.outer(basis(v, 1), basis(v, 1)) + 0.2 * np.outer(basis(v, 2), basis(v, 2)),
        *(0, 1),
        points=surface.knots_v[3:-3],
    )
    free = null_space(basis(chord_parameters(rings[0])[:-1]))
    force = energy @ surface.net[0, :count]
    assert free.shape[1] == count - 7
    assert np.abs(free.T @ force).max() < 1e-9 * np.abs(force).max()


def test_scipy_adds_a_knot_only_to_an_empty_window():
    rows = [np.array([0, 0.2, 0.4, 0.6, 0.8, 1]), np.array([0, 0.04, 0.1, 0.7, 1])]
    assert park.common_knots(rows)[3:-3].tolist() == [0, 0.04, 0.2, 0.4, 0.6, 0.8, 1]


def test_opencascade_lofts_is_stopped_or_fails(tmp_path):
    try:
        peer = opencascade_peer.build(tmp_path)
    except UnavailableError as error:
        pytest.skip(str(error))
    rings = uneven_rings([9, 12, 10, 11])
    done = opencascade_peer.loft(peer, Stack("", rings), start_up=0, limit=600)
    assert done.outcome == "lofted"
    assert done.control_points >= 4 * 12
    stopped = opencascade_peer.loft(peer, Stack("", uneven_rings([900] * 90)), 0, limit=0.01)
    assert (stopped.outcome, stopped.seconds) == ("stopped: a lower bound", 0.01)
    # Its points are closer than OpenCASCADE's fixed tolerance.
    failed = opencascade_peer.loft(peer, Stack("", [r * 1e-9 for r in rings]), 0, limit=600)
    assert failed.seconds is None
    assert failed.outcome.startswith("failed, not counted")
