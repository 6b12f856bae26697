"""Single tubes as they really arrive, each with its closed form."""

import os

import faults
import numpy as np
import pytest
from outlines import ellipse
from scipy.spatial.transform import Rotation


def cases(random):
    """{name: (contours, volume)}"""
    a, b = random.uniform(14, 24), random.uniform(8, 13)

    def stack(heights=range(0, 28, 3), counts=(36, 100)):
        return [ellipse(z, a, b, random.integers(*counts), 99 * random.random()) for z in heights]

    def each(change):
        return [change(contour) for contour in stack()]

    turn = Rotation.random(rng=random)
    elbow = [
        Rotation.from_euler("y", angle).apply(ellipse(0, b, phase=9 * angle) + np.array([35, 0, 0]))
        for angle in np.linspace(0, np.pi, 17)
    ]
    globe = [
        ellipse(z, np.sqrt(a * a - z * z), count=50 if abs(z) < a else 1)
        for z in np.linspace(-a, a, 11)
    ]
    volume = np.pi * a * b * 27
    return {
        "any winding": (each(lambda c: c[:: random.choice([-1, 1])]), volume),
        "any order": (stack(3 * random.permutation(10)), volume),
        "closed by hand": (each(lambda c: c[[*range(len(c)), 0]]), volume),
        "stuttering": (each(lambda c: c.repeat(random.integers(1, 4, len(c)), axis=0)), volume),
        "tilted": (each(turn.apply), volume),
        "remote": (each(lambda c: c - 2e6), volume),
        "minute": (each(lambda c: c / 1e7), volume / 1e21),
        "bunched": (stack([0, 0.05, 4, 4.1, 4.2, 15, 26.9, 27]), volume),
        "a pair": (stack([0, 27]), volume),
        "crowded": (stack(np.linspace(0, 27, 400)), volume),
        "coarse and fine": (stack([0, 9, 27], (24, 25)) + stack([3, 18], (2500, 2501)), volume),
        "poles": (globe, 4 / 3 * np.pi * a**3),
        "elbow": (elbow, np.pi**2 * b * b * 35),
    }


@pytest.mark.parametrize("seed", range(50 if os.environ.get("STACKLOFT_SOAK") else 3))
def test_each_gives_one_exact_surface_of_the_right_volume(fitted, seed):
    made = cases(np.random.default_rng(seed))
    for name, one in fitted({name: case[0] for name, case in made.items()}).items():
        contours, volume = made[name]
        faults.assert_exact(one, contours)
        assert (one.status, len(one.surfaces), one.on.min()) == (0, 1, 0), f"{name}: {one.message}"
        assert one.volume / volume == pytest.approx(1, abs=0.002), name
