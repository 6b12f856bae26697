"""Write contours with h5py, fit them with stackloft, and evaluate the surface with SciPy.

Needs `stackloft` on the PATH, and SciPy 1.12 or later.
"""

import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import NdBSpline


def make_vase() -> list[NDArray[np.float64]]:
    """Circles 5 mm apart, each with its own number of points."""
    contours = []
    for index, z in enumerate(np.linspace(0, 100, 21)):
        radius = 30 + 10 * np.sin(2 * np.pi * z / 100)
        angle = np.linspace(0, 2 * np.pi, 40 + index, endpoint=False)
        x, y = radius * np.cos(angle), radius * np.sin(angle)
        contours.append(np.column_stack([x, y, np.full_like(x, z)]))
    return contours


def write_stack(path: Path, name: str, contours: list[NDArray[np.float64]]) -> None:
    with h5py.File(path, "w") as file:
        file.attrs.update(format="stackloft-contours", version=1, units="mm")
        file["points"] = np.concatenate(contours)
        file["contour_offsets"] = np.cumsum([0, *map(len, contours)])
        file["stack_offsets"] = [0, len(contours)]
        file["names"] = [name]


def read_surface(file: h5py.File, index: int) -> NdBSpline:
    group = file["surfaces"]
    knots_u, knots_v, net = (
        group[name][slice(*group[f"{name}_offsets"][index : index + 2])]
        for name in ("knots_u", "knots_v", "control_points")
    )
    net = net.reshape(*group["shape"][index], 3)
    return NdBSpline((knots_u, knots_v), net, tuple(group["degree"][index].tolist()))


def main() -> None:
    contours = make_vase()
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "contours.h5"), Path(folder, "surfaces.h5")
        write_stack(source, "vase", contours)
        subprocess.run(["stackloft", "fit", source, "-o", result, "--save-parameters"], check=True)
        with h5py.File(result) as file:
            surface = read_surface(file, file["stacks/surface_offsets"][0])
            volume, uv = file["stacks/volume"][0], file["points/uv"][()]

    misses = np.linalg.norm(surface(uv) - np.concatenate(contours), axis=1)
    x, y, _ = surface([0.5, 0.0])
    print(f"volume {volume:.0f}")
    print(f"halfway up: radius {np.hypot(x, y):.2f}")
    print(f"largest miss {misses.max():.1e}")


if __name__ == "__main__":
    main()
