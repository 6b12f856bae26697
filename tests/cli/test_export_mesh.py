"""Meshes, as trimesh and VTK read them."""

import numpy as np
import pytest
import trimesh
from export_shapes import SHAPES, STACKS, oval, stem_of, tube
from layouts import load_fitted, save_stacks
from scipy.spatial import cKDTree


@pytest.fixture
def fit(stackloft, tmp_path):
    def run(stacks, *options):
        contours = save_stacks(tmp_path / "contours.h5", stacks, units="mm")
        stackloft("fit", contours, "-o", tmp_path / "surfaces.h5", "--backend", "cpu", *options)
        return tmp_path / "surfaces.h5"

    return run


@pytest.fixture
def export(stackloft, tmp_path):
    def run(surfaces, kind, *options, folder="out"):
        stackloft("export", surfaces, "--format", kind, "-o", tmp_path / folder, *options)
        return tmp_path / folder

    return run


def load_solid(path, volume, within=0.005):
    """trimesh merges vertices by position, as most readers of STL do."""
    mesh = trimesh.load_mesh(path)
    assert mesh.is_watertight and mesh.is_winding_consistent, path.name
    mesh.vertices -= mesh.vertices.mean(0)
    assert mesh.volume == pytest.approx(volume, rel=within, abs=0), path.name
    return mesh


@pytest.mark.parametrize(
    ("kind", "caps"), [("stl", "flat"), ("stl", "slab"), ("ply", "flat"), ("obj", "slab")]
)
def test_shells_are_closed_and_have_their_handles(fit, export, kind, caps):
    surfaces = fit(STACKS, "--caps", caps)
    folder = export(surfaces, kind)
    for name, fitted in load_fitted(surfaces).items():
        mesh = load_solid(folder / f"{name}.{kind}", fitted.volume, within=0.0021)
        shells, handles = SHAPES[name][1]
        assert (mesh.body_count, mesh.euler_number) == (shells, 2 * (shells - handles)), name


def test_outward_whichever_way_the_contours_run(fit, export):
    surfaces = fit({"up": tube(), "down": tube()[::-1]}, "--align", "none")
    folder = export(surfaces, "stl")
    for name in ("up", "down"):
        load_solid(folder / f"{name}.stl", np.pi * 10 * 7 * 20)


def test_far_from_the_origin(stackloft, fit, export, tmp_path):
    surfaces = fit({"far": [c + 2e5 for c in STACKS["fork"]]})
    volume = load_fitted(surfaces)["far"].volume
    load_solid(export(surfaces, "ply") / "far.ply", volume, within=0.0021)
    done = stackloft("export", surfaces, "--stack", "far", "-o", tmp_path / "far.stl")
    assert "single precision" in done.stderr
    load_solid(tmp_path / "far.stl", volume)


def test_the_chord_error_holds_and_steers_the_size(fit, export):
    surfaces = fit({"ball": STACKS["ball"]})
    counts = []
    for error in (0.1, 0.01):
        folder = export(surfaces, "ply", "--chord-error", error, folder=str(error))
        mesh = trimesh.load_mesh(folder / "ball.ply")
        points = load_fitted(surfaces)["ball"].surfaces[0](
            np.random.default_rng(0).random((500, 2))
        )
        nearby = cKDTree(mesh.triangles_center).query(points, 30)[1]
        repeated = np.repeat(points, 30, axis=0)
        closest = trimesh.triangles.closest_point(mesh.triangles[nearby.ravel()], repeated)
        distances = np.linalg.norm(closest - repeated, axis=1).reshape(-1, 30).min(1)
        assert error / 3 < distances.max() <= error
        counts.append(len(mesh.faces))
    assert 5 < counts[1] / counts[0] < 20


@pytest.mark.parametrize(
    ("options", "contours", "euler"),
    [(["--caps", "none"], tube(), 0), (["--open"], [oval(z)[:19] for z in (0, 10, 20)], 1)],
)
def test_open_surfaces_get_no_caps(fit, export, options, contours, euler):
    mesh = trimesh.load_mesh(export(fit({"a": contours}, *options), "obj") / "a.obj")
    assert mesh.is_winding_consistent and mesh.euler_number == euler
    assert np.abs(mesh.face_normals[:, 2]).max() < 0.1
    assert mesh.area == pytest.approx(53.82 * 20 / (1 + euler), rel=0.005)
    assert euler or (np.sum(mesh.face_normals * mesh.triangles_center, axis=1) > 0).all()


def test_both_backends_give_the_same_bytes(fit, export):
    surfaces = fit({"fork": STACKS["fork"]})
    cpu, opencl = (
        export(surfaces, "ply", "--backend", name, folder=name) for name in ("cpu", "opencl")
    )
    assert (cpu / "fork.ply").read_bytes() == (opencl / "fork.ply").read_bytes()


def check_with_vtk(path, volume):
    reader = pytest.importorskip("vtkmodules.vtkIOHDF").vtkHDFReader()
    core = pytest.importorskip("vtkmodules.vtkFiltersCore")
    skin = pytest.importorskip("vtkmodules.vtkFiltersGeometry").vtkGeometryFilter()
    reader.SetFileName(str(path))
    skin.SetInputConnection(reader.GetOutputPort())
    mass, faults = core.vtkMassProperties(), core.vtkFeatureEdges()
    faults.FeatureEdgesOff()
    for step in (mass, faults):
        step.SetInputConnection(skin.GetOutputPort())
        step.Update()
    assert mass.GetVolume() == pytest.approx(volume, rel=0.005), path.name
    assert faults.GetOutput().GetNumberOfCells() == 0, path.name
    return reader.GetOutput()


def test_vtk_opens_vtkhdf(fit, export):
    surfaces = fit({"ring": STACKS["ring"]})
    path = export(surfaces, "vtkhdf") / "ring.vtkhdf"
    grid = check_with_vtk(path, load_fitted(surfaces)["ring"].volume)
    assert grid.GetCellData().GetArray("surface").GetRange() == (-1, 1)


def check_with_tetgen(path, volume):
    """TetGen refuses triangles that cross, touch or lie flat on each other."""
    mesh = load_solid(path, volume, within=0.0021)
    filler = pytest.importorskip("tetgen").TetGen(np.array(mesh.vertices), np.array(mesh.faces))
    points, cells, *_ = filler.tetrahedralize(switches="pYQ")
    filled = np.abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]])).sum() / 6
    assert filled >= mesh.volume * (1 - 1e-6), path.name  # it fills cavities too
    least = np.degrees(mesh.face_angles.min(1))
    assert np.mean(least < 1) < 0.004 and np.mean(least < 5) < 0.08, path.name


@pytest.mark.parametrize("shape", ["rough", "branched", "voxels"])
def test_tetgen_fills_generated_anatomy(stackloft, export, tmp_path, shape):
    contours, surfaces = tmp_path / "contours.h5", tmp_path / "surfaces.h5"
    stackloft("generate", "-o", contours, "--stacks", 2, "--shape", shape, "--slices", 12)
    stackloft("fit", contours, "-o", surfaces, "--backend", "cpu")
    folder = export(surfaces, "stl")
    for name, stack in load_fitted(surfaces).items():
        check_with_tetgen(folder / f"{stem_of(name)}.stl", stack.volume)


def test_a_long_cylinder_and_its_caps_have_no_slivers(fit, export):
    mesh = trimesh.load_mesh(export(fit({"a": tube([0, 300], a=9, b=9)}), "ply") / "a.ply")
    assert np.degrees(mesh.face_angles.min()) > 8
    heights = mesh.triangles[np.abs(mesh.face_normals[:, 2]) > 0.5, :, 2]
    assert set(heights.round(4).ravel()) == {0, 300}


@pytest.mark.parametrize(
    ("kind", "check"), [("stl", check_with_tetgen), ("vtkhdf", check_with_vtk)]
)
def test_real_organs(stackloft, export, real_data, tmp_path, kind, check):
    surfaces = tmp_path / "surfaces.h5"
    stackloft("fit", real_data / "organs.h5", "-o", surfaces)
    folder = export(surfaces, kind)
    fitted = load_fitted(surfaces)
    assert len(fitted) == len(list(folder.iterdir())) == 21
    for name, stack in fitted.items():
        check(folder / f"{stem_of(name)}.{kind}", stack.volume)
