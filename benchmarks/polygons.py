"""Plain tubes, prepared without the program: cleaned, ordered, wound alike and aligned."""

import numpy as np

from .files import Array, Stack, offsets

SAME_POINT = 2e-10  # of the stack's diagonal
SAME_SLICE = 1e-4  # likewise
ALIGNED_SAMPLES = 128


def following(values: Array) -> Array:
    """Each value's successor around the ring."""
    return np.concatenate([values[1:], values[:1]])


def lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("...i,...i", vectors, vectors)))


def area_vector(ring: Array) -> Array:
    """Twice the ring's area, along the normal about which it winds anticlockwise."""
    centred = ring - ring[0]
    m = centred.T @ following(centred)
    return np.array([m[1, 2] - m[2, 1], m[2, 0] - m[0, 2], m[0, 1] - m[1, 0]])


def tube(stack: Stack) -> list[Array] | None:
    """Rings without repeated points, in order along their mean normal and winding about it.

    None unless there are two or more contours, one a slice, that each enclose something."""
    contours = stack.contours
    if len(contours) < 2 or min(map(len, contours)) < 3 or len(set(stack.parts)) > 1:
        return None
    diagonal = lengths(np.ptp(np.concatenate(contours), axis=0))
    rings = [c[lengths(following(c) - c) > SAME_POINT * diagonal] for c in contours]
    if min(map(len, rings)) < 3:
        return None
    areas = np.array([area_vector(ring) for ring in rings])
    signs = np.sign(areas @ areas[lengths(areas).argmax()])
    if not signs.all():
        return None
    axis = signs @ areas
    heights = np.array([ring.mean(axis=0) for ring in rings]) @ (axis / lengths(axis))
    order = heights.argsort()
    if np.diff(heights[order]).min() < SAME_SLICE * diagonal:
        return None
    return [rings[r] if signs[r] > 0 else rings[r][::-1] for r in order]


def chord_parameters(ring: Array) -> Array:
    """The share of the perimeter before each point, and a closing 1."""
    walked = np.concatenate([[0], np.cumsum(lengths(following(ring) - ring))])
    return np.asarray(walked / walked[-1])


def resample(ring: Array, count: int) -> Array:
    """`count` points at equal steps of arc length, from the ring's first point."""
    at, known = np.arange(count) / count, chord_parameters(ring)
    return np.stack([np.interp(at, known, x) for x in np.concatenate([ring, ring[:1]]).T], axis=1)


def best_shifts(samples: Array) -> Array:
    """Where each of [rings, count, 3] should start, as a share of its perimeter, to lie closest
    to the ring before in least squares."""
    count = samples.shape[1]
    spectra = np.fft.rfft(samples - samples.mean(axis=1, keepdims=True), axis=1)
    agreement = np.fft.irfft((spectra[:-1].conj() * spectra[1:]).sum(axis=2), count)
    return np.asarray(offsets(agreement.argmax(axis=1)) % count / count)


def aligned(rings: list[Array]) -> list[Array]:
    """Each ring started at its point nearest to the best shift."""
    shifts = best_shifts(np.array([resample(ring, ALIGNED_SAMPLES) for ring in rings]))
    starts = (np.abs(chord_parameters(r) - s).argmin() for r, s in zip(rings, shifts, strict=True))
    return [np.concatenate([r[s:], r[:s]]) for r, s in zip(rings, starts, strict=True)]
