"""The example that takes a mask to a mesh, built against the public header and library alone."""

import re
import subprocess

import numpy as np
import pytest
import trimesh
from conftest import ROOT, sanitizer_flags


def test_a_mask_becomes_a_closed_mesh_of_its_volume(build, tmp_path):
    source, program = ROOT / "docs/examples/c/mask.c", tmp_path / "mask"
    flags = "-Wall", "-Wextra", "-Werror", "-I", ROOT / "host/include", *sanitizer_flags(build)
    library = "-L", build, f"-Wl,-rpath,{build}", "-lstackloft"
    subprocess.run(["cc", *flags, source, "-o", program, *library], check=True)
    said = subprocess.check_output([program, tmp_path / "ball.stl"], text=True)
    volume, vertices, triangles = map(int, re.findall(r"\d+", said))
    mesh = trimesh.load_mesh(tmp_path / "ball.stl")
    assert mesh.is_watertight and (len(mesh.vertices), len(mesh.faces)) == (vertices, triangles)
    assert volume == pytest.approx(4 / 3 * np.pi * 20**3, rel=0.02)
    assert mesh.volume == pytest.approx(volume, rel=0.002)
    assert mesh.center_mass == pytest.approx([23.5, 23.5, 23], abs=0.1)
