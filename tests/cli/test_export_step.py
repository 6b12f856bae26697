"""STEP files, as OpenCASCADE reads them."""

import re
import subprocess
import sys

import h5py
import numpy as np
import pytest
import trimesh
from export_shapes import (
    ROUND,
    SHAPES,
    STACKS,
    oval,
    sliced,
    smooth_fork,
    stem_of,
    tube,
    upright_ring,
)
from layouts import load_fitted, load_stacks, save_stacks
from made_solids import save_made
from step_reader import read_step_fixture  # noqa: F401


@pytest.fixture
def convert(stackloft, tmp_path):
    """Fit and export into the test's folder; return what was fitted and what export said."""

    def run(stacks, *options, expect=0, **attributes):
        if isinstance(stacks, dict):
            stacks = save_stacks(tmp_path / "contours.h5", stacks, **attributes)
        surfaces = tmp_path / "surfaces.h5"
        stackloft("fit", stacks, "-o", surfaces, "--backend", "cpu", *options)
        done = stackloft("export", surfaces, "--format", "step", "-o", tmp_path, expect=expect)
        return load_fitted(surfaces), done.stderr

    return run


@pytest.mark.parametrize("caps", ["flat", "slab"])
def test_valid_solids_of_the_stored_volume(convert, read_step, tmp_path, caps):
    fitted, said = convert(STACKS, "--caps", caps)
    assert "(0 with a warning)" in said
    for name, stack in fitted.items():
        found = read_step(tmp_path / f"{name}.step")
        assert found["valid"] and (found["solids"], found["shells"]) == SHAPES[name][2], name
        assert found["volume"] == pytest.approx(stack.volume, rel=1e-4), name
        # The two sides of a blend agree only so well.
        assert found["tolerance"] < (0.02 if "fork" in name else 1e-3), f"{name} had to be healed"


# In a process of its own, since gmsh brings its own OpenCASCADE and has global state.
GMSH = """
import sys
try:
    import gmsh
except (ImportError, OSError):
    sys.exit(77)
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.open(sys.argv[1])
gmsh.model.mesh.generate(3)
print(len(gmsh.model.getEntities(3)), len(gmsh.model.mesh.getElementsByType(4)[0]))
"""


@pytest.mark.parametrize("branches", ["blend", "step"])
@pytest.mark.parametrize("field", [smooth_fork, upright_ring])
def test_branches_are_one_solid_that_gmsh_fills(convert, read_step, tmp_path, field, branches):
    contours = sliced(field, np.arange(-19.3, 20, 3))
    fitted, _ = convert({"a": contours}, "--branches", branches, units="mm", tolerance=0.1)
    found = read_step(tmp_path / "a.step")
    assert found["valid"] and (found["solids"], found["shells"]) == (1, 1)
    assert found["volume"] == pytest.approx(fitted["a"].volume, rel=1e-3)
    arguments = [sys.executable, "-c", GMSH, tmp_path / "a.step"]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=300, check=False)
    if done.returncode == 77:
        pytest.skip("gmsh cannot be loaded")
    assert done.returncode == 0, done.stderr
    volumes, tetrahedra = map(int, done.stdout.split())
    assert volumes == 1 and tetrahedra > 100


def test_ends_that_meet_in_no_plane_are_capped_singly(stackloft, read_step, tmp_path):
    path = save_made(tmp_path / "made.h5", ["shoulder"])
    with h5py.File(path, "r+") as file:
        net = file["surfaces/control_points"]
        net[:, 2] += net[:, 0] * net[:, 1] / 200
    assert "separate solids" in stackloft("export", path, "--format", "step", "-o", tmp_path).stderr
    found = read_step(tmp_path / "shoulder.step")
    assert found["valid"] and found["solids"] == 2 and found["tolerance"] < 1e-4


def test_a_rippled_surface_from_pole_to_pole_keeps_its_volume(convert, read_step, tmp_path):
    ripples = 1 + 0.05 * np.cos(np.arange(600) * 2 * np.pi / 20)[:, None] * [1, 1, 0]
    rows = [oval(z, r, r, count=600) * ripples for z, r in ROUND.items() if r]
    fitted, _ = convert({"a": [[[0, 0, -12]], *rows, [[0, 0, 12]]]})
    assert read_step(tmp_path / "a.step")["volume"] == pytest.approx(fitted["a"].volume, rel=1e-3)


def test_a_warped_end_and_a_reversed_stack(convert, read_step, tmp_path):
    saddles = [c + np.outer(c[:, 0] * c[:, 1] / 100, [0, 0, 1]) for c in tube()]
    convert({"warped": saddles, "down": tube()[::-1]}, "--align", "none")
    for name in ("warped", "down"):
        found = read_step(tmp_path / f"{name}.step")
        assert found["valid"] and found["solids"] == 1 and found["tolerance"] < 1e-4
        assert found["volume"] == pytest.approx(np.pi * 10 * 7 * 20, rel=1e-3)


@pytest.mark.parametrize(
    ("units", "millimetres"), [("cm", 10), ("Metres", 1e3), ("µm", 1e-3), ("in", 25.4)]
)
def test_units(convert, read_step, tmp_path, units, millimetres):
    fitted, said = convert({"a": tube()}, units=units)
    assert "assumed" not in said
    volume = fitted["a"].volume * millimetres**3
    assert read_step(tmp_path / "a.step")["volume"] == pytest.approx(volume, rel=1e-3, abs=0)


def test_missing_units_are_assumed_aloud(convert, tmp_path):
    assert "mm is assumed" in convert({"a": tube()})[1]
    assert "SI_UNIT(.MILLI.,.METRE.)" in (tmp_path / "a.step").read_text()


def test_strange_units_must_be_settled(stackloft, convert, tmp_path):
    assert "'voxels'" in convert({"a": tube()}, units="voxels", expect=1)[1]
    path = tmp_path / "a.stp"
    stackloft("export", tmp_path / "surfaces.h5", "--stack", "a", "-o", path, "--units", "cm")
    assert "SI_UNIT(.CENTI.,.METRE.)" in path.read_text()


@pytest.mark.parametrize(
    ("options", "contours", "share"),
    [(["--caps", "none"], tube(), 1), (["--open"], [oval(z)[:19] for z in (0, 10, 20)], 0.5)],
)
def test_open_surfaces_are_shells(convert, read_step, tmp_path, options, contours, share):
    convert({"a": contours}, *options)
    found = read_step(tmp_path / "a.step")
    assert found["valid"] and (found["solids"], found["shells"]) == (0, 1)
    assert found["area"] == pytest.approx(53.82 * 20 * share, rel=1e-3)


def test_names_stay_text(convert, read_step, tmp_path):
    name = "x',(#1));#9=A('\\X2\\ /* Läsion 🫀 %d\\"
    convert({name: tube()})
    (path,) = tmp_path.glob("*.step")
    assert read_step(path)["valid"]
    written = re.search(r"=PRODUCT\('([^']*)',", path.read_text(encoding="ascii"))[1]
    assert re.sub(r"\\X[24]\\(\w+)\\X0\\", lambda code: chr(int(code[1], 16)), written) == name


def test_the_header_keeps_to_its_limit(convert, read_step, tmp_path):
    convert({"ä" * 300: tube()})
    (path,) = tmp_path.glob("*.step")
    written = re.search(r"FILE_NAME\('([^']*)',", path.read_text())[1]
    assert written == "\\X2\\00E4\\X0\\" * 21 and read_step(path)["valid"]


def test_real_tubes(convert, read_step, real_data, tmp_path):
    fitted, _ = convert(real_data / "tubes.h5")
    assert len(fitted) == 12
    for name, stack in fitted.items():
        found = read_step(tmp_path / f"{stem_of(name)}.step")
        assert found["valid"] and found["solids"] == 1, name
        # OpenCASCADE's fixed quadrature is this coarse on a face of hundreds of spans.
        assert found["volume"] == pytest.approx(stack.volume, rel=2e-3), name


def test_a_real_lung_is_one_solid_for_each_part(stackloft, convert, read_step, real_data, tmp_path):
    """Its base will do, and OpenCASCADE takes minutes to check the whole."""
    lung = load_stacks(real_data / "organs.h5")["pancreas/LUNG_L"]
    top = np.unique([contour[0, 2] for contour in lung])[12]
    base = [contour for contour in lung if contour[0, 2] < top]
    fitted, _ = convert({"lung": base}, caps="slab", tolerance=0.5)
    assert len(fitted["lung"].surfaces) > 4
    found = read_step(tmp_path / "lung.step")
    stackloft("export", tmp_path / "surfaces.h5", "--stack", "lung", "-o", tmp_path / "lung.ply")
    assert found["valid"] and found["shells"] == trimesh.load_mesh(tmp_path / "lung.ply").body_count
    assert found["volume"] == pytest.approx(fitted["lung"].volume, rel=1e-3)
