"""Inputs and checks for tests of whole runs."""

import os

import numpy as np

CPU = ("--backend", "cpu")
SOAK = bool(os.environ.get("STACKLOFT_SOAK"))


def barrel(random, slices, points):
    """A plain tube whose contours differ in their points."""
    contours = []
    for z in range(slices):
        count = points + int(random.integers(4))
        angle = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.5, count)) / count
        radius = 10 + np.sin(z / 3)
        contours.append(np.c_[radius * np.cos(angle), radius * np.sin(angle), [2.0 * z] * count])
    return contours


def barrels(count, slices=6, points=24, seed=0):
    random = np.random.default_rng(seed)
    return {f"s{i}": barrel(random, slices, points * (1 + i % 3)) for i in range(count)}


def with_failures(stacks):
    """Stack 1 gets a NaN, and stack 4 loses its contours."""
    stacks["s1"][2][5, 0] = np.nan
    stacks["s4"] = []
    return stacks


def names_in(folder):
    return sorted(os.listdir(folder))


def same_bytes(a, b):
    return a.read_bytes() == b.read_bytes()


def is_sanitized(build):
    return "STACKLOFT_SANITIZE:STRING=\n" not in (build / "CMakeCache.txt").read_text()
