"""A scratch folder in which the program is run for pictures."""

import csv
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[np.float64]
PICTURES = Path(__file__).resolve().parent
PHANTOM = PICTURES.parents[1] / "datasets/phantom.dcm"
STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


@dataclass
class Studio:
    program: Path
    folder: Path

    def run(self, *words: object) -> None:
        """Stacks that are meant to go wrong draw warnings, so only a failure is shown."""
        command = [str(word) for word in (self.program, *words, "--force")]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr)

    def take_phantom(self, structure: str = "*") -> None:
        self.run("import", PHANTOM, "-o", "contours.h5", "--roi", structure)

    def take_contours(self, contours: list[Array]) -> None:
        rows = np.vstack([np.c_[np.full(len(c), n), c] for n, c in enumerate(contours)])
        np.savetxt(self.folder / "shape.csv", rows, "%.9g", ",", header="contour,x,y,z")
        self.run("import", "shape.csv", "-o", "contours.h5")

    def fit(self, *options: object) -> None:
        self.run("fit", "contours.h5", "-o", "surfaces.h5", "--backend", "cpu", *options)

    def volume(self) -> float:
        self.run("export", "surfaces.h5", "-o", "table.csv")
        with open(self.folder / "table.csv", encoding="utf-8") as table:
            return float(next(csv.DictReader(table))["volume"])

    def cut(self, axis: int, at: float) -> Array:
        """The segments [n, 2, 2] in which a plane cuts a fine mesh of the first stack."""
        options = ["--stack", "~0", "--chord-error", 0.005, "--backend", "cpu"]
        self.run("export", "surfaces.h5", "-o", "mesh.stl", *options)
        starts = np.fromfile(self.folder / "mesh.stl", STL_TRIANGLE, offset=84)["corners"]
        ends = np.roll(starts, 1, axis=1)
        crossed = (starts[..., axis] < at) != (ends[..., axis] < at)
        a, b = starts[crossed].astype(float), ends[crossed].astype(float)
        share = (at - a[:, axis]) / (b[:, axis] - a[:, axis])
        points: Array = a + share[:, None] * (b - a)
        return np.delete(points, axis, axis=1).reshape(-1, 2, 2)


def keep(picture: Image.Image, name: str, colours: int) -> None:
    """A palette makes the file a third of the size."""
    small = picture.convert("RGB").quantize(colours, Image.Quantize.MAXCOVERAGE, kmeans=2)
    small.save(PICTURES / f"{name}.png", optimize=True)
