"""Several solids in one view, or in one array."""

import functools
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import warn
from ._grid import Like, choose_grid
from ._library import interruptibly
from ._solid import Solid, each_solid
from ._values import Floats, encode
from ._view import View, make_view
from ._voxels import LabelMap, choose_labels


def view(solids: Solid | Iterable[Solid], height: int = 520) -> View:
    """A 3D view for a notebook, with a list from which to choose among the solids."""
    return make_view([(one._handle, one.name, one.stack) for one in each_solid(solids)], height)


def label_map(
    solids: Iterable[Solid],
    like: Like | None = None,
    *,
    spacing: ArrayLike | None = None,
    backend: str = "auto",
    device: str | int | None = None,
) -> tuple[NDArray[np.uint16], Floats, dict[int, str]]:
    """The solids' masks as one array of labels, its affine, and the name of each label.

    The grid is chosen as for Solid.mask(). A stack that an import named "liver (label 5)" is 5
    again. A voxel in several solids goes to the smallest. A solid that has no inside is skipped,
    with a warning.
    """
    listed = list(each_solid(solids))
    grid = choose_grid([solid._handle for solid in listed], like, spacing)
    texts = [encode(solid.name, "name") for solid in listed]
    labels = LabelMap(grid)
    names = {}
    for solid, text, label in zip(listed, texts, choose_labels(texts), strict=True):
        if np.isnan(solid.volume):
            why = solid.message if solid.status == "failed" else "it has no caps"
            warn(f"stack {solid.name!r} is skipped: {why}")
            continue
        lender = solid._lender(backend, device)
        solid._warn(
            interruptibly(functools.partial(labels.add, solid._handle, lender, label, text))
        )
        names[label] = solid.name
    return labels.voxels(), grid.affine, names
