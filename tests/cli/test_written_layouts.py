"""The names, shapes and types in the files that we write, on which other people's scripts rely."""

import h5py
import pytest
from batches import CPU

TEXT = h5py.string_dtype()


def layout(path):
    """{dataset: (shape, type)}, and the root attributes."""
    names = []
    with h5py.File(path) as file:
        file.visit(names.append)
        datasets = [name for name in names if isinstance(file[name], h5py.Dataset)]
        return {name: (file[name].shape, file[name].dtype) for name in datasets}, dict(file.attrs)


@pytest.fixture
def contours(stackloft, tmp_path):
    """2 stacks of 5 contours of 20 points."""
    stackloft("generate", "-o", tmp_path / "in.h5", "--stacks", 2, "--slices", 5, "--points", 20)
    return tmp_path / "in.h5"


def test_a_contours_file(contours):
    datasets, attributes = layout(contours)
    assert datasets == {
        "points": ((200, 3), "f8"),
        "contour_offsets": ((11,), "i8"),
        "stack_offsets": ((3,), "i8"),
        "names": ((2,), TEXT),
    }
    assert attributes == {"format": "stackloft-contours", "version": 1, "units": "mm"}


def test_a_surfaces_file(stackloft, contours, tmp_path):
    stackloft("fit", contours, "-o", tmp_path / "out.h5", *CPU, "--save-parameters")
    datasets, attributes = layout(tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        shape, degree = file["surfaces/shape"][()], file["surfaces/degree"][()]
    knots_u, knots_v = (shape + degree + 1).sum(axis=0)
    assert datasets == {
        "stacks/name": ((2,), TEXT),
        "stacks/message": ((2,), TEXT),
        "stacks/status": ((2,), "i4"),
        "stacks/causes": ((2,), "u4"),
        "stacks/surface_offsets": ((3,), "i8"),
        "stacks/point_offsets": ((3,), "i8"),
        "stacks/volume": ((2,), "f8"),
        "stacks/area": ((2,), "f8"),
        "stacks/centroid": ((2, 3), "f8"),
        "stacks/residual": ((2,), "f8"),
        "stacks/stray": ((2,), "f8"),
        "stacks/normal": ((2, 3), "f8"),
        "surfaces/degree": ((2, 2), "i4"),
        "surfaces/shape": ((2, 2), "i4"),
        "surfaces/knots_u": ((knots_u,), "f8"),
        "surfaces/knots_u_offsets": ((3,), "i8"),
        "surfaces/knots_v": ((knots_v,), "f8"),
        "surfaces/knots_v_offsets": ((3,), "i8"),
        "surfaces/control_points": ((shape.prod(axis=1).sum(), 3), "f8"),
        "surfaces/control_points_offsets": ((3,), "i8"),
        "surfaces/sign": ((2,), "i4"),
        "surfaces/end_extension": ((2, 2, 3), "f8"),
        "surfaces/end_kind": ((2, 2), "i4"),
        "surfaces/end_link": ((2, 2), "i4"),
        "surfaces/end_apex": ((2, 2, 3), "f8"),
        "surfaces/parent": ((2,), "i4"),
        "points/surface": ((200,), "i4"),
        "points/uv": ((200, 2), "f8"),
    }
    assert attributes.pop("device") and len(attributes.pop("input_digest")) == 16
    assert attributes == {
        "format": "stackloft-surfaces",
        "version": 1,
        "program_version": stackloft("--version").stdout.split()[1],
        "units": "mm",
        "method": "minimal",
        "degree_u": 3,
        "degree_v": 3,
        "per": 1,
        "alpha": 1,
        "beta": 0.2,
        "exponent": 1,
        "tolerance": "auto",
        "approximate": "off",
        "align": "auto",
        "open": 0,
        "creases": "on",
        "corners": "auto",
        "patches": "auto",
        "branches": "blend",
        "nesting": "auto",
        "axes": "",
        "caps": "flat",
        "solver": "lapacke",
        "stack_memory": 4 << 30,
        "save_parameters": 1,
        "backend": "cpu",
    }
