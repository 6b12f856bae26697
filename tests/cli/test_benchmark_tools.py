"""The benchmark's measuring tools, against answers known in closed form or by brute force."""

import csv
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from layouts import load_stacks
from scipy.interpolate import NdBSpline
from scipy.spatial import KDTree

sys.path.append(str(Path(__file__).resolve().parents[2]))

from benchmarks.bench import Run, middle
from benchmarks.distance import Gauge
from benchmarks.files import Fitted, Stack, read_stacks, write_stacks
from benchmarks.machine import parse_devices
from benchmarks.meshes import volume
from benchmarks.parts.left_out import distances, plain_linear, split, walls
from benchmarks.parts.paper import thin
from benchmarks.peers.park import loft
from benchmarks.peers.scaling import scaled
from benchmarks.polygons import area_vector, tube
from benchmarks.process import interleave
from benchmarks.tables import Table


def circle(radius, z, count=512, start=0):
    angles = 2 * np.pi * (np.arange(count) + start) / count
    return np.c_[radius * np.cos(angles), radius * np.sin(angles), np.full(count, z)]


def test_a_cone_is_nearer_in_space_than_in_the_plane():
    cone = plain_linear([circle(10, 0), circle(4, 8, start=200)])
    in_space, in_plane = Gauge(cone).measure(circle(8, 4, 37))
    assert in_plane == pytest.approx(1, abs=1e-3)
    assert in_space == pytest.approx(0.8, abs=1e-3)


def test_the_nearest_point_may_lie_on_a_crease_or_an_end():
    gauge = Gauge(plain_linear([circle(2, 0), circle(5, 3), circle(2, 6)]))
    assert gauge.measure(circle(7, 3.5, 37))[0] == pytest.approx(np.hypot(2, 0.5), abs=1e-3)
    in_space, in_plane = gauge.measure(circle(2, 9, 37))
    assert in_space == pytest.approx(3, abs=1e-3)
    assert np.isinf(in_plane).all()


def test_distances_agree_with_brute_force_on_a_rough_surface():
    random = np.random.default_rng(1)
    rings = [
        circle(5, z, 14 + z) * np.c_[random.uniform(0.8, 1.2, (14 + z, 2)), np.ones(14 + z)]
        for z in range(5)
    ]
    surface, _ = loft(rings)
    spline = NdBSpline((surface.knots_u, surface.knots_v), surface.net, surface.degrees)
    cloud = spline(np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in (400, 1500))), axis=-1))
    points = circle(6.5, 1.6, 100)
    brute = KDTree(cloud.reshape(-1, 3), balanced_tree=False).query(points)[0]
    in_space, in_plane = Gauge(surface).measure(points)
    assert (in_space <= brute + 1e-6).all()
    assert in_space == pytest.approx(brute, abs=1e-3)
    assert (in_plane >= in_space - 1e-4).all()


def test_a_drawn_out_end_counts_as_surface():
    fitted = Fitted(
        [plain_linear([circle(3, 0), circle(3, 1)])], np.array([[[0, 0, 0], [0, 0, 2]]])
    )
    assert distances(walls(fitted), [circle(4, 2.5, 9)]) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("count", "kept", "left_out"), [(3, [0, 2], [1]), (6, [0, 2, 4, 5], [1, 3])]
)
def test_both_ends_are_kept(count, kept, left_out):
    assert split(list(range(count))) == (kept, left_out)


def test_a_tube_is_cleaned_ordered_and_wound_alike():
    closed = circle(3, 2, 8)[[0, 1, 1, 2, 3, 4, 5, 6, 7, 0]]
    rings = tube(Stack("", [circle(4, 1, 8), closed, circle(3, 0, 8)[::-1]]))
    assert [(len(r), r[0, 2], area_vector(r)[2] > 0) for r in rings] == [
        (8, z, True) for z in range(3)
    ]
    assert tube(Stack("", [circle(3, 0), circle(3, 1), circle(1, 1)])) is None
    assert tube(Stack("", [circle(3, 0), circle(3, 1)], parts=[0, 1])) is None


def test_thinning_keeps_points_of_the_outline():
    assert thin(circle(1, 0, 12)[[*range(12), 0]], 4) == pytest.approx(circle(1, 0, 4))


def test_stacks_are_repeated_with_all_that_steers_a_fit(tmp_path):
    stacks = [Stack("a", [circle(1, 0, 5), circle(1, 1, 6)], [0, 1], 2.5), Stack("b", [np.eye(3)])]
    path = write_stacks(tmp_path / "five.h5", stacks, 5, {"caps": "slab"})
    loaded = load_stacks(path)
    assert list(loaded) == ["a", "b", "a #2", "b #3", "a #4"]
    assert np.array_equal(loaded["a #4"][1], stacks[0].contours[1])
    again = read_stacks(path, 3)
    assert [(s.parts, s.thickness) for s in again] == [([0, 1], 2.5), ([0], 0), ([0, 1], 2.5)]


def test_groups_and_dense_arrays_are_read(tmp_path):
    with h5py.File(tmp_path / "nested.h5", "w") as file:
        file["dense"] = [circle(1, z, 5) for z in range(4)]
        for z in 10, 2:
            file[f"organ/slice_{z}"] = circle(1, z, 7).T
    dense, organ = read_stacks(tmp_path / "nested.h5", 9)
    assert (dense.name, dense.points) == ("dense", 20)
    assert [(c.shape, c[0, 2]) for c in organ.contours] == [((7, 3), 2), ((7, 3), 10)]


def test_repeats_are_interleaved_and_the_median_is_taken():
    order = []
    interleave({key: lambda key=key: order.append(key) for key in "ab"}, 3)
    assert "".join(order) == "abbaab"
    runs = [Run(5, cpu=3), Run(1, cpu=1), Run(2, written=7, cpu=4)]
    assert middle(runs) == Run(2, written=7, spread=200, cpu=3)


def test_start_up_is_not_scaled():
    assert scaled(seconds=3, start_up=1, factor=10) == 21


def test_a_mesh_encloses_its_volume_wherever_it_lies():
    corners = np.array([[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]]) + 1e4
    tetrahedron = corners[[[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]]
    assert volume(tetrahedron) == volume(tetrahedron[:, ::-1]) == 4


def test_devices_are_labelled_by_their_kind():
    listing = "".join(
        f"{index}: {name}\n   {kind}, 2 compute units, 8.0 GiB\n   {platform}, driver 1\n   {use}\n"
        for index, name, kind, platform, use in [
            (0, "pthread", "CPU", "Portable Computing Language", "usable: fp64"),
            (1, "Arc", "GPU", "Intel", "unusable: no fp64"),
            (2, "A100", "GPU", "NVIDIA CUDA", "usable: fp64"),
        ]
    )
    labels = [device.label for device in parse_devices(listing)]
    assert labels == ["OpenCL, CPU device 0 (PoCL)", "OpenCL, GPU device 2"]


def test_names_stay_text(tmp_path):
    table = Table("t", "T", "", ["stack", "n"], [["=A1|<b>\x1b\n", -1234]])
    assert "| =A1\\|\\<b\\>   | -1,234 |" in table.markdown()
    table.write_csv(tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(newline="") as file:
        assert list(csv.reader(file))[1] == ["'=A1|<b>\x1b\n", "-1234"]
