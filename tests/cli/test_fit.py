"""Every method, degree, backend and solver passes through the points, and they agree."""

import json

import numpy as np
import pytest
from faults import assert_exact, diagonal, residual
from outlines import blob, ellipse, lift

METHODS = ["minimal", "park", "piegl", "traditional"]


def blobs(seed, count=3, **shape):
    random = np.random.default_rng(seed)
    return {f"blob {i}": blob(random, **shape) for i in range(count)}


def arcs(seed):
    return {
        name: [c[c[:, 1] > 0] for c in map(from_angle_zero, s)] for name, s in blobs(seed).items()
    }


def from_angle_zero(contour):
    return contour[np.argsort(np.arctan2(contour[:, 1], contour[:, 0]))]


@pytest.mark.parametrize("degree", range(2, 7))
@pytest.mark.parametrize("method", METHODS)
def test_closed_sections(fitted, method, degree):
    stacks = blobs(degree)
    options = ("--method", method, "--degree-v", degree, "--degree-u", degree - 1)
    for name, one in fitted(stacks, *options).items():
        assert_exact(one, stacks[name])
        assert (one.status, one.surfaces[0].k) == (0, (degree - 1, degree)), one.message
        assert residual(one, stacks[name]) <= one.residual + 1e-13 < 1e-9


@pytest.mark.parametrize("degree", range(2, 7))
@pytest.mark.parametrize("method", METHODS)
def test_open_sections(fitted, method, degree):
    stacks = arcs(degree) | {"plate": [lift([0, 9], z * z / 9, z) for z in range(5)]}
    for name, one in fitted(stacks, "--open", "--method", method, "--degree-v", degree).items():
        assert_exact(one, stacks[name], closed=False)
        assert one.status == 0, one.message
        assert {one.uv[0, 1], one.uv[len(stacks[name][0]) - 1, 1]} == {0, 1}
        assert np.isnan(one.volume) and one.area > 0


@pytest.mark.parametrize("method", METHODS)
def test_fewer_contours_or_points_than_the_degrees_need(fitted, method):
    stacks = {
        f"{rows} x {count}": [ellipse(3 * z, 9 + z % 2, count=count) for z in range(rows)]
        for rows in (1, 2, 3, 5)
        for count in (3, 4, 6)
    }
    options = ("--method", method, "--degree-u", 5, "--degree-v", 6, "--creases", "off")
    for name, one in fitted(stacks, *options).items():
        assert_exact(one, stacks[name])
        assert one.surfaces[0].k == (max(len(stacks[name]) - 1, 1), 6)
        assert one.volume > 0


@pytest.mark.parametrize("shape", ["cpu", "gpu"])
@pytest.mark.parametrize("options", [(), ("--method", "piegl"), ("--approximate", 0.2)])
@pytest.mark.parametrize("solver", ["lapacke", "batched"])
def test_backends_give_the_same_bits(fitted, solver, options, shape):
    stacks = blobs(1, count=12, points=(20, 150), spread=40)
    options = ("--solver", solver, "--tolerance", 0.05, *options)
    device = fitted(stacks, *options, "--backend", "opencl", env={"STACKLOFT_OPENCL_SHAPE": shape})
    for name, one in fitted(stacks, *options).items():
        assert np.array_equal(one.surfaces[0].c, device[name].surfaces[0].c)
        assert (one.status, one.message) == (device[name].status, device[name].message)
        assert one.volume == pytest.approx(device[name].volume, rel=1e-12)
        assert one.area == pytest.approx(device[name].area, rel=1e-12)


def test_solvers_agree(fitted):
    stacks = blobs(2, count=8, points=(20, 300), spread=100)
    batched = fitted(stacks, "--solver", "batched")
    for name, one in fitted(stacks).items():
        difference = np.abs(one.surfaces[0].c - batched[name].surfaces[0].c).max()
        assert difference < 1e-9 * diagonal(stacks[name])


@pytest.mark.parametrize("solver", ["lapacke", "batched"])
def test_points_that_nearly_coincide_are_solved_again_and_counted(fitted, tmp_path, solver):
    stacks = blobs(3, count=1)
    for i, contour in enumerate(stacks["blob 0"][:3]):
        twins = np.linspace(contour[5], contour[6], 10_000)[1:4]
        stacks["blob 0"][i] = np.insert(contour, 6, twins, axis=0)
    timings = tmp_path / "timings.json"
    one = fitted(stacks, "--solver", solver, "--timings", timings)["blob 0"]
    assert_exact(one, stacks["blob 0"])
    assert one.status == 0
    assert 0 < json.loads(timings.read_text())["rows_solved_again"] < 7


def test_a_sparse_contour_beside_a_very_dense_one(fitted):
    stacks = {"mixed": [ellipse(3 * i, count=n) for i, n in enumerate([16, 100_000, 40, 16])]}
    one = fitted(stacks)["mixed"]
    assert_exact(one, stacks["mixed"])
    assert one.status == 0
    assert one.volume == pytest.approx(np.pi * 400 * 9, rel=0.001)


def test_ten_thousand_slices(fitted):
    stacks = {"long": [ellipse(z / 10, count=16, phase=z / 7) for z in range(10_000)]}
    one = fitted(stacks)["long"]
    assert_exact(one, stacks["long"])
    assert one.status == 0
    assert one.volume == pytest.approx(np.pi * 400 * 999.9, rel=0.001)


def test_a_net_over_the_limit_fails_alone(fitted):
    random = np.random.default_rng(0)
    huge = [
        ellipse(z, count=40, phase=random.random()) + random.random((40, 3)) / 99
        for z in range(1500)
    ]
    result = fitted({"huge": huge} | blobs(4, count=1), "--method", "traditional", expect=3)
    assert (result["huge"].status, result["blob 0"].status) == (2, 0)
    assert "over the limit" in result["huge"].message


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--degree-v", "7"], "degree-v"),
        (["--per", "1.5"], "per is 1.5"),
        (["--alpha", "0", "--beta", "0"], "cannot both be 0"),
        (["--method", "parc"], "minimal|park|piegl|traditional"),
        (["--tolerence", "1"], "did you mean '--tolerance'"),
        (["-method", "park"], "did you mean '--method'"),
        (["--exponent", "one"], "needs a number"),
        (["--force=yes"], "takes no value"),
        (["--threads"], "needs a value"),
        (["another.h5"], "unexpected argument"),
    ],
)
def test_wrong_usage(stackloft, tmp_path, arguments, complaint):
    done = stackloft("fit", "in.h5", "-o", tmp_path / "out.h5", *arguments, expect=2)
    assert complaint in done.stderr


def test_every_command_has_help_with_an_example(stackloft):
    overview = stackloft("--help").stdout
    commands = [line.split()[0] for line in overview.splitlines() if line.startswith("  ")]
    assert {"fit", "import", "export", "report", "merge", "generate", "info"} <= set(commands)
    for command in commands:
        assert f"Example:\n  stackloft {command}" in stackloft(command, "--help").stdout
    assert "did you mean 'fit'" in stackloft("fti", expect=2).stderr
