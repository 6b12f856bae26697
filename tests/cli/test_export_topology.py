"""Joined ends, loops, corners, shoulders and ledges, in meshes, STEP and the report."""

import h5py
import numpy as np
import pytest
import trimesh
from export_shapes import tube
from layouts import load_fitted, save_stacks
from made_solids import BRIDGES, GAPS, MADE, save_made, volume_of
from reports import blocks
from step_reader import read_step_fixture  # noqa: F401


@pytest.fixture(scope="module")
def export(stackloft):
    def run(surfaces, kind, *options):
        folder = surfaces.parent / "".join([kind, *map(str, options)])
        arguments = "--format", kind, "-o", folder, "--backend", "cpu", "--force", *options
        said = stackloft("export", surfaces, *arguments).stderr
        assert "(0 with a warning)" in said, [line for line in said.splitlines() if "warn" in line]
        return folder

    return run


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return save_made(tmp_path_factory.mktemp("made") / "made.h5", tolerance=0.5)


def pierced(mesh):
    """The number of edges that pass through a triangle, by trying them all."""
    start, end = np.moveaxis(mesh.vertices[mesh.edges_unique], 1, 0)
    count = 0
    for corners, normal in zip(mesh.triangles, mesh.face_normals, strict=True):
        near, far = (start - corners[0]) @ normal, (end - corners[0]) @ normal
        through = (np.minimum(near, far) < -1e-5) & (np.maximum(near, far) > 1e-5)
        share = near[through] / (near - far)[through]
        spokes = corners - (start[through] + share[:, None] * (end - start)[through])[:, None]
        count += (np.cross(spokes, np.roll(spokes, -1, 1)) @ normal > 1e-9).all(1).sum()
    return count


@pytest.mark.parametrize("options", [(), ("--chord-error", 0.01)])
def test_meshes_are_closed_with_nothing_inside(export, made, options):
    folder = export(made, "stl", *options)
    for name, (_, (shells, handles), _) in MADE.items():
        mesh = trimesh.load_mesh(folder / f"{name}.stl")
        assert mesh.is_watertight and mesh.is_winding_consistent, name
        assert (mesh.body_count, mesh.euler_number) == (shells, 2 * (shells - handles)), name
        assert mesh.volume == pytest.approx(volume_of(name), rel=0.01 if options else 0.002), name
        assert mesh.area_faces.min() > 1e-8, name


def test_no_triangles_cross_in_a_wall_that_is_thinner_than_the_chord_error(export, made):
    assert pierced(trimesh.load_mesh(export(made, "ply") / "thin-pipe.ply")) == 0


def test_a_mesh_keeps_corners_however_coarse(export, tmp_path):
    folder = export(save_made(tmp_path / "bar.h5", ["bar"]), "ply", "--chord-error", 0.6)
    assert trimesh.load_mesh(folder / "bar.ply").volume == pytest.approx(3000, rel=1e-6)


@pytest.mark.parametrize("name", ["ledge", "ledge-other-knots"])
def test_a_ledge_is_only_where_the_rims_part(export, made, name):
    mesh = trimesh.load_mesh(export(made, "ply") / f"{name}.ply")
    ledge = mesh.triangles[(np.abs(mesh.triangles[..., 2] - 5) < 1e-6).all(1)]
    assert len(ledge) > 0 and np.ptp(ledge[..., 0]) < 10


@pytest.mark.parametrize(("name", "area"), BRIDGES.items())
def test_a_blend_is_welded_up_to_its_bridge(export, made, name, area):
    mesh = trimesh.load_mesh(export(made, "ply") / f"{name}.ply")
    level = (np.abs(mesh.triangles[..., 2] - 5) < 1e-6).all(1)
    assert mesh.area_faces[level].sum() == pytest.approx(area, rel=0.35)
    assert np.degrees(mesh.face_angles.min()) > 1 and pierced(mesh) == 0


def test_step_has_shared_edges(export, made, read_step):
    folder = export(made, "step")
    for name, (_, _, counts) in MADE.items():
        found = read_step(folder / f"{name}.step")
        assert found["valid"] and (found["solids"], found["shells"]) == counts, name
        assert found["volume"] == pytest.approx(volume_of(name), rel=5e-4), name
        assert found["tolerance"] < GAPS.get(name, 1e-5), f"{name} had to be healed"
    for name in BRIDGES:
        assert (folder / f"{name}.step").read_text().count("=PLANE(") == 3 + (name != "slit"), name
    # Two caps, and faces that are parted at the seam and at each real corner.
    assert read_step(folder / "bar.step")["faces"] == 2 + 5
    assert read_step(folder / "fading-corners.step")["faces"] == 2 + 2 * 5


def test_the_report_caps_no_joined_end(stackloft, made, tmp_path):
    stackloft("report", made, "-o", tmp_path / "report.html")
    data = blocks(tmp_path / "report.html")
    for name, caps in {
        "patches": [[None, -2], [-3, None], [None, None]],
        "hoop": [[None, None]],
        "shoulder": [[-1, 0], [0, -4]],
    }.items():
        assert [
            each["caps"] for each in data[f"shape-{list(MADE).index(name)}"]["surfaces"]
        ] == caps


def test_a_saddle_has_one_volume(stackloft, export, read_step, tmp_path):
    contours = tube(a=10, b=10)
    contours[-1][:, 2] += 3 * np.abs(contours[-1][:, 0] / 10) ** 3
    surfaces = tmp_path / "surfaces.h5"
    source = save_stacks(tmp_path / "in.h5", {"a": contours}, units="mm")
    stackloft("fit", source, "-o", surfaces, "--backend", "cpu")
    volume = load_fitted(surfaces)["a"].volume
    mesh = trimesh.load_mesh(export(surfaces, "ply", "--chord-error", 0.001) / "a.ply")
    assert mesh.volume == pytest.approx(volume, rel=3e-4)
    step = read_step(export(surfaces, "step") / "a.step")
    assert step["valid"] and step["volume"] == pytest.approx(volume, rel=1e-4)


@pytest.mark.parametrize("kind", ["stl", "step"])
def test_an_absurd_net_is_refused(stackloft, tmp_path, kind):
    path = save_made(tmp_path / "made.h5", ["shoulder", "bar"])
    with h5py.File(path, "r+") as file:
        file["surfaces/control_points"][5, 0] = 1e9
        del file["stacks/stray"]
        file["stacks/stray"] = [6e8, 0]
    arguments = "--format", kind, "--backend", "cpu", "-o", tmp_path
    assert "swing 6e+08 away" in stackloft("export", path, *arguments, expect=3).stderr
    assert [each.stem for each in tmp_path.glob(f"*.{kind}")] == ["bar"]
