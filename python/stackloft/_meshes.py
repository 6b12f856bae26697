"""Meshes of an sl_solid, and its files for other programs."""

import numpy as np
from numpy.typing import NDArray

from ._library import Handle, call, lib
from ._prototypes import Error
from ._values import Floats, copy_from, decode

MESH_FORMATS = ("stl", "ply", "obj", "vtkhdf")  # by sl_mesh_format


def make_mesh(solid: Handle, chord_error: float, single: bool = False) -> Handle:
    return Handle.open(lib.sl_solid_mesh, solid, chord_error, single, free=lib.sl_mesh_free)


def mesh_arrays(mesh: Handle) -> tuple[Floats, NDArray[np.int32]]:
    vertices = copy_from(lib.sl_mesh_vertices(mesh), np.float64, lib.sl_mesh_vertex_count(mesh), 3)
    faces = np.empty((lib.sl_mesh_triangle_count(mesh), 3), np.int32)
    lib.sl_mesh_copy_triangles(mesh, faces.ctypes.data, None)
    return vertices, faces


def mesh_warning(mesh: Handle) -> str:
    return decode(lib.sl_mesh_warning(mesh))


def write_file(
    solid: Handle,
    form: str,
    chord_error: float,
    name: bytes,
    units: bytes,
    path: bytes,
    force: bool,
) -> str:
    """Returns how the file falls short of the solid; nearly always ""."""
    if form == "step":
        warning = Error()
        call(lib.sl_solid_write_step, solid, name, units, path, force, warning)
        return decode(warning.value)
    mesh = make_mesh(solid, chord_error, single=form == "stl")
    call(lib.sl_mesh_write, mesh, MESH_FORMATS.index(form), name, units, path, force)
    return mesh_warning(mesh)
