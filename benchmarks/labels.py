"""Label volumes: a generated abdomen, and the true volumes of any."""

from pathlib import Path

import nibabel
import numpy as np
from scipy.ndimage import gaussian_filter

from .files import BenchmarkError

SHAPE = 120, 100, 110
VOXEL = 3.0  # mm


def write_abdomen(path: Path, count: int) -> Path:
    """`count` labels on a coarse grid, as an automatic segmentation gives them. In turn they are a
    lumpy organ and a winding vessel; both get smaller, and later ones cut into earlier ones."""
    random = np.random.default_rng(0)
    places = np.moveaxis(np.indices(SHAPE), 0, -1)
    lumps = gaussian_filter(random.normal(size=SHAPE), 2.5)
    lumps /= lumps.std()
    labels = np.zeros(SHAPE, np.uint8)
    for label in range(1, count + 1):
        size = 24 / label**0.5
        offsets = places - random.uniform(0.25, 0.75, 3) * SHAPE
        radii = size * random.uniform(0.7, 1.3, 3)
        if label % 2 == 0:
            radii *= 0.35, 0.35, 2.5
            offsets[..., 0] += size * np.sin(offsets[..., 2] / size + label)
        labels[np.linalg.norm(offsets / radii, axis=-1) < 1 + 0.07 * lumps] = label
    affine = np.diag([VOXEL, VOXEL, VOXEL, 1])
    nibabel.save(nibabel.Nifti1Image(labels, affine), path)  # type: ignore[no-untyped-call]
    return path


def read_volumes(path: Path) -> dict[int, float]:
    """The volume of each label's voxels."""
    try:
        image = nibabel.Nifti1Image.from_filename(path)
        labels, counts = np.unique(np.asarray(image.dataobj), return_counts=True)
    except (OSError, EOFError, ValueError, nibabel.filebasedimages.ImageFileError) as error:
        raise BenchmarkError(f"{path}: not a NIfTI volume: {error}") from error
    voxel = abs(float(np.linalg.det(image.affine[:3, :3])))
    volumes = {int(k): int(n) * voxel for k, n in zip(labels, counts, strict=True) if k > 0}
    if not volumes:
        raise BenchmarkError(f"{path}: it has no labels")
    return volumes
