"""Order, holes, branches and mending, judged by closed forms and by summed slice areas."""

import os
import re
from collections import defaultdict

import numpy as np
import outlines
import pytest
from layouts import load_stacks, save_stacks

PI = np.pi
HEIGHTS = np.arange(0, 25, 3.0)
SEEDS = range(25 if os.environ.get("STACKLOFT_SOAK") else 1)


def circle(z, radius, x=0.0, count=48):
    """Its points turn from slice to slice."""
    return outlines.circle(z, radius, x, count=count, phase=z / 7)


def keyhole(z, width):
    def arc(radius):
        angles = np.linspace(width / 2 / radius, 2 * PI - width / 2 / radius, 49)
        return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), [z] * 49])

    return np.concatenate([arc(16), arc(8)[::-1]])


def bend(angles, *radii):
    sections = [circle(0, radius, 30) for radius in radii]
    return [s[:, [0, 1, 0]] * [np.cos(a), 1, np.sin(a)] for a in angles for s in sections]


def ball(radius, x=0.0):
    heights = np.arange(-radius, radius + 1, 2.0)
    return [circle(z, np.sqrt(radius**2 - z**2), x) for z in heights]


def lying_cylinder():
    def section(z):
        half, steps = np.sqrt(144 - z * z), np.linspace(-1, 1, 24, endpoint=False)
        x, y = np.r_[steps, [1] * 24], np.r_[[-1] * 24, steps]
        return np.column_stack([12 * np.r_[x, -x], half * np.r_[y, -y], [z] * 96])

    return [section(z) for z in np.arange(-12, 13, 3.0)]


def columns(*shapes, heights=HEIGHTS):
    return [circle(z, radius, x) for z in heights for radius, x in shapes]


# name: contours, signs of the surfaces, volume over pi, status
CASES = {
    "plain": (columns((16, 0)), [1], 256 * 24, 0),
    "uneven": (columns((16, 0), heights=[0, 0.1, 0.2, 4, 6, 23.9, 24]), [1], 256 * 24, 0),
    "copies": (columns((16, 0)) * 2, [1], 256 * 24, 0),
    "nested": (columns((16, 0), (12, 0), (8, 0), (4, 0)), [1, 1, -1, -1], 160 * 24, 0),
    "keyhole": ([keyhole(z, 0) for z in HEIGHTS], [1, -1], 192 * 24, 0),
    "wide keyhole": ([keyhole(z, 0.2) for z in HEIGHTS], [1, -1], 192 * 24, 0),
    "islands": (columns((8, 0), (4, 20)), [1, 1], 80 * 24, 0),
    "branch": (
        columns((16, 0), heights=HEIGHTS[:5]) + columns((6, -8), (6, 8), heights=HEIGHTS[5:]),
        [1, 1, 1],
        256 * 13.5 + 72 * 10.5,
        0,
    ),
    "cavity": (columns((16, 0)) + columns((5, 3), heights=[9, 12]), [1, -1], 256 * 24 - 150, 0),
    "stepped shaft": (
        columns((16, 0), heights=[0, 9]) + columns((8, 0), heights=[9, 24]),
        [1, 1],
        256 * 9 + 64 * 15,
        0,
    ),
    "hollow ball": (ball(16) + ball(10), [1, -1], 4 / 3 * (16**3 - 10**3), 0),
    "two balls": (ball(12) + ball(8, 30), [1, 1], 4 / 3 * (12**3 + 8**3), 0),
    "lying cylinder": (lying_cylinder(), [1], 144 * 24, 0),
    "arch": (bend(np.linspace(0, 5, 24), 6), [1], 36 * 150, 0),
    "bent pipe": (bend(np.linspace(0, PI, 16), 8, 5), [1, -1], 39 * 30 * PI, 0),
}

# name: how coordinates change, and by what factor the volume does
PLACINGS = {
    "turned": (lambda points: points, 1),
    "tiny": (lambda points: points * 1e-6, 1e-18),
    "far": (lambda points: points + 1e6, 1),
    "float32": (lambda points: (points + 200).astype(np.float32), 1),
    "rounded": (lambda points: points.round(2), 1),
}


def disorder(contours, rng):
    """Turn the stack, shuffle it, and give each contour any start and either direction."""
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    return [
        np.roll(contours[c], rng.integers(48), axis=0)[:: rng.choice([-1, 1])] @ turn
        for c in rng.permutation(len(contours))
    ]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("placing", PLACINGS)
def test_any_order_and_placing_gives_the_closed_form(fitted, placing, seed):
    rng = np.random.default_rng(seed)
    place, factor = PLACINGS[placing]
    stacks = {name: list(map(place, disorder(case[0], rng))) for name, case in CASES.items()}
    for name, one in fitted(stacks).items():
        _, signs, volume, status = CASES[name]
        assert sorted(one.signs, reverse=True) == signs, name
        assert one.status == status, f"{name}: {one.message}"
        assert one.volume / factor == pytest.approx(PI * volume, rel=0.005), name
        assert (one.on >= 0).all(), name


def test_covered_caps_add_no_area(fitted):
    result = fitted(
        {name: CASES[name][0] for name in ("branch", "keyhole", "cavity")}, "--branches", "step"
    )
    areas = {
        "branch": 32 * 13.5 + 24 * 10.5 + 2 * 256,
        "keyhole": 48 * 24 + 2 * 192,
        "cavity": 32 * 24 + 2 * 256 + 10 * 6 + 2 * 25,
    }
    for name, area in areas.items():
        assert result[name].area == pytest.approx(PI * area, rel=0.002), name


def test_faults_are_named_and_spare_the_other_stacks(fitted):
    plain = columns((16, 0))
    result = fitted(
        {
            "flat": [contour * [1, 0, 1] for contour in plain],
            "gap": [*plain[:4], plain[4][:2], *plain[5:]],
            "overlap": columns((8, 0), (8, 8)),
            "plain": plain,
        },
        expect=3,
    )
    assert [one.status for one in result.values()] == [2, 1, 1, 0]
    assert "contour 4" in result["gap"].message
    assert list(np.flatnonzero(result["gap"].on < 0)) == [192, 193]
    assert "contours 0 and 1" in result["overlap"].message
    union = 64 * (4 * PI / 3 + np.sqrt(3) / 2)
    assert result["overlap"].volume == pytest.approx(24 * union, rel=0.005)


def test_even_odd_nesting_reads_a_step_as_a_hole(fitted):
    result = fitted({"shaft": CASES["stepped shaft"][0]}, "--nesting", "even-odd", expect=None)
    assert sorted(result["shaft"].signs) == [-1, 1]


def test_a_summary_names_a_few_stacks_of_each_cause(stackloft, tmp_path):
    stacks = {f"lone {k}": [circle(0, 8)] for k in range(30)} | {"overlap": columns((8, 0), (8, 8))}
    source, result = save_stacks(tmp_path / "stacks.h5", stacks), tmp_path / "fitted.h5"
    said = stackloft("fit", source, "-o", result, "--backend", "cpu").stderr
    assert re.findall(r"stack \d+ '(.*?)'", said) == ["lone 0", "lone 1", "lone 2", "overlap"]
    assert f"and 27 more like these; 'stackloft info --all {result}' lists them" in said
    assert said.count("overlap, and they were united") < 4


def even_odd_area(contours):
    """Of one slice, from the stretches that lie inside along 200 lines."""
    starts = np.concatenate(contours)[:, :2]
    ends = np.concatenate([np.roll(contour, 1, axis=0) for contour in contours])[:, :2]
    bounds, step = np.linspace(starts[:, 1].min(), starts[:, 1].max(), 201, retstep=True)
    area = 0
    for y in bounds[1:] - step / 2:
        cut = (starts[:, 1] < y) != (ends[:, 1] < y)
        a, edge = starts[cut], ends[cut] - starts[cut]
        x = np.sort(a[:, 0] + edge[:, 0] * (y - a[:, 1]) / edge[:, 1])
        area += step * (x[1::2] - x[::2]).sum()
    return area


def test_real_organs_keep_their_points_and_their_volume(fitted, real_data):
    stacks = load_stacks(real_data / "organs.h5")
    for name, one in fitted(stacks, "--caps", "slab", "--tolerance", 0.5).items():
        assert (one.on < 0).mean() <= 0.01, name
        assert one.stray <= 0.5, name
        slices = defaultdict(list)
        for contour in stacks[name]:
            slices[round(contour[:, 2].mean(), 1)].append(contour)
        if len(slices) >= 10:
            spacing = (max(slices) - min(slices)) / (len(slices) - 1)
            summed = spacing * sum(map(even_odd_area, slices.values()))
            assert one.volume == pytest.approx(summed, rel=0.03), name
