"""The SciPy peer, from file to file: python -m benchmarks.peers.scipy_fit CONTOURS SURFACES

It takes plain tubes. It checks each residual, and leaves the other checks and measures NaN."""

import math
import sys
from pathlib import Path

import h5py
import numpy as np

from ..files import FAILED, Stack, Surface, flush, offsets, read_attributes, read_stacks
from ..polygons import aligned, lengths, tube
from .park import loft

RESIDUAL_LIMIT = 1e-9  # of the stack's diagonal
Outcome = tuple[Surface | None, float, str]  # with the residual and the reason for a failure


def fit(stack: Stack) -> Outcome:
    rings = tube(stack)
    if not rings:
        return None, math.nan, "not a plain tube"
    try:
        surface, residual = loft(aligned(rings))
    except (RuntimeError, ValueError) as error:
        return None, math.nan, str(error)
    if residual <= RESIDUAL_LIMIT * lengths(np.ptp(np.concatenate(rings), axis=0)):
        return surface, residual, ""
    return None, math.nan, f"a point is missed by {residual:g}"


def write_stack_table(group: h5py.Group, stacks: list[Stack], outcomes: list[Outcome]) -> None:
    surfaces, residuals, messages = zip(*outcomes, strict=True)
    group.create_dataset("name", data=[s.name for s in stacks], dtype=h5py.string_dtype())
    group.create_dataset("message", data=messages, dtype=h5py.string_dtype())
    group["status"] = [0 if surface else FAILED for surface in surfaces]
    group["surface_offsets"] = offsets([1 if surface else 0 for surface in surfaces])
    group["residual"] = residuals
    group["centroid"] = np.full((len(stacks), 3), np.nan)
    for name in "volume", "area", "stray":
        group[name] = np.full(len(stacks), np.nan)


def write_surfaces(group: h5py.Group, surfaces: list[Surface]) -> None:
    group["degree"] = np.reshape([s.degrees for s in surfaces], (-1, 2))
    group["shape"] = np.reshape([s.net.shape[:2] for s in surfaces], (-1, 2))
    group["sign"] = np.ones(len(surfaces), int)
    group["end_extension"] = np.zeros((len(surfaces), 2, 3))
    for name, pieces in {
        "knots_u": [s.knots_u for s in surfaces],
        "knots_v": [s.knots_v for s in surfaces],
        "control_points": [s.net.reshape(-1, 3) for s in surfaces],
    }.items():
        group[name] = np.concatenate(pieces) if pieces else []
        group[f"{name}_offsets"] = offsets([len(piece) for piece in pieces])


def main(contours: Path, output: Path) -> int:
    stacks = read_stacks(contours, sys.maxsize - 1)
    outcomes = [fit(stack) for stack in stacks]
    surfaces = [surface for surface, _, _ in outcomes if surface]
    with h5py.File(output, "w-") as file:
        units = read_attributes(contours).get("units", "")
        file.attrs.update(format="stackloft-surfaces", version=1, units=units, method="park")
        write_stack_table(file.create_group("stacks"), stacks, outcomes)
        write_surfaces(file.create_group("surfaces"), surfaces)
    flush(output)
    return 0 if len(surfaces) == len(stacks) else 3


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])) if len(sys.argv) == 3 else __doc__)
