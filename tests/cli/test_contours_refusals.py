"""Files that are wrong, too large, or reach into other files."""

import os
import resource

import h5py
import numpy as np
import pytest
from batches import is_sanitized
from dialects import STACKS, flat_arrays, grouped, refusal, save, tube
from layouts import load_fitted

FLAT = flat_arrays(STACKS)
POINTS, OFFSETS = FLAT["points"], FLAT["contour_offsets"]


def with_offset(index, value):
    offsets = OFFSETS.astype(float)
    offsets[index] = value
    return {"contour_offsets": offsets}


def volumes(stackloft, path, *options):
    out = path.parent / "out.h5"
    stackloft("fit", path, "-o", out, "--backend", "cpu", "--force", *options)
    return [one.volume for one in load_fitted(out).values()]


@pytest.fixture(scope="module")
def capped(build):
    """Keywords that run the program in 256 MiB. A sanitizer needs a cap of its own kind."""
    if is_sanitized(build):
        return {"env": {"ASAN_OPTIONS": "max_allocation_size_mb=256"}}
    return {
        "env": {"OPENBLAS_NUM_THREADS": "1"},
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_DATA, (256 << 20,) * 2),
    }


WRONG = {
    "no dataset /points": {"points": None},
    "no dataset /stack_offsets": {"stack_offsets": None},
    "/points is reals [189, 2]": {"points": POINTS[:, :2]},
    "/points is reals [567]": {"points": POINTS.ravel()},
    "/points is an unusual type": {"points": POINTS > 0},
    "/points is not a dataset": {"points": None, "points/x": POINTS},
    "/contour_offsets is strings": {"contour_offsets": OFFSETS.astype("S")},
    "/contour_offsets is empty": {"contour_offsets": OFFSETS[:0]},
    "runs from 1 to 189": with_offset(0, 1),
    "runs from 0 to 190": with_offset(-1, 190),
    "/contour_offsets[2] is 7 after 8": with_offset(2, 7),
    "/contour_offsets[2] is 17.5": with_offset(2, 17.5),
    "/contour_offsets[2] is nan": with_offset(2, np.nan),
    "/contour_offsets[2] is 1000": with_offset(2, 1000),
    "/stack_offsets[1] is -1": {"stack_offsets": [0, -1, 16]},
    "number of contours, 16": {"stack_offsets": [0, 12, 15]},
    "/names has 1 names for 2 stacks": {"names": FLAT["names"][:1]},
    "/names is not a list of strings": {"names": [1, 2]},
    "/contour_parts has 2 values for 16 contours": {"contour_parts": [0, 1]},
    "/contour_parts[0] is 0.5": {"contour_parts": np.full(16, 0.5)},
    "/slice_thickness[1] is -3": {"slice_thickness": [1, -3]},
    "/points: a link leads nowhere": {"points": h5py.SoftLink("/gone")},
    "/points: its links form a cycle": {
        "points": h5py.SoftLink("/a"),
        "a": h5py.SoftLink("/points"),
    },
}


@pytest.mark.parametrize("cause", WRONG)
def test_wrong_datasets(stackloft, tmp_path, cause):
    """`info` only opens the file, so none of these can wait for the middle of a run."""
    path = save(tmp_path / "in.h5", FLAT | WRONG[cause])
    assert cause in refusal(stackloft, path)
    assert cause in stackloft("info", path, expect=1).stderr


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ({"format": "stackloft-surfaces"}, '"stackloft-surfaces", not "stackloft-contours"'),
        ({"format": "stackloft-contours", "version": 2}, "version 2"),
        ({"format": "stackloft-contours", "version": "new"}, "version is not a number"),
        ({"tolerance": -1}, "tolerance"),
        ({"tolerance": "1 mm"}, "tolerance"),
        ({"caps": "domed"}, '"domed"'),
    ],
)
def test_wrong_attributes(stackloft, tmp_path, attributes, cause):
    with h5py.File(save(tmp_path / "in.h5", FLAT), "a") as file:
        file.attrs.update(attributes)
    assert cause in refusal(stackloft, tmp_path / "in.h5")


def test_what_is_no_whole_file(stackloft, tmp_path):
    path = tmp_path / "in.h5"
    assert "No such file" in refusal(stackloft, path)
    whole = save(path, FLAT).read_bytes()
    for content, cause in [
        (whole[:-1], "truncated"),
        (b"", "empty"),
        (b"x,y,z\n", "not an HDF5 file"),
        (b"MATLAB 5.0 MAT-file".ljust(200), "-v7.3"),
    ]:
        path.write_bytes(content)
        assert cause in refusal(stackloft, path)
    path.unlink()
    os.mkfifo(path)
    assert "not a regular file" in refusal(stackloft, path)


@pytest.mark.parametrize("name", ["points", "contour_offsets", "stack_offsets", "names"])
@pytest.mark.parametrize("options", [{}, {"chunks": True}, {"compression": "gzip"}], ids=str)
def test_enormous_declarations(stackloft, tmp_path, capped, name, options):
    with h5py.File(save(tmp_path / "in.h5", FLAT | {name: None}), "a") as file:
        file.create_dataset(name, (2**40, *FLAT[name].shape[1:]), FLAT[name].dtype, **options)
    assert f"/{name} declares" in refusal(stackloft, tmp_path / "in.h5", **capped)


@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        ((2**40, 3), "f8"),
        ((2**20, 2**20, 3), "f8"),
        ((2**15,) * 3 + (3,), "f4"),
        (2**40, h5py.ref_dtype),
    ],
)
def test_enormous_members(stackloft, tmp_path, capped, shape, kind):
    with h5py.File(tmp_path / "in.h5", "w") as file:
        file.create_dataset("a/slice_0", shape, kind, chunks=True)
    assert "declares" in refusal(stackloft, tmp_path / "in.h5", **capped)


@pytest.mark.parametrize(
    "options", [{}, {"chunks": (50, 3)}, {"chunks": (50, 3), "compression": 1}]
)
def test_unwritten_points_are_not_zeros(stackloft, tmp_path, options):
    with h5py.File(save(tmp_path / "in.h5", FLAT | {"points": None}), "a") as file:
        points = file.create_dataset("points", POINTS.shape, "f8", **options)
        if options:
            points[:150] = POINTS[:150]
    assert "/points was not written in full" in refusal(stackloft, tmp_path / "in.h5")


def test_stacks_beyond_the_limits_fail_alone(stackloft, tmp_path, capped):
    good = tube([9] * 4, 50)
    lengths = [[9] * 4, [5, 1_000_001], [1_000_000] * 21, [0] * 1_000_001, [9] * 4]
    offsets = np.cumsum(np.concatenate([[0], *lengths]))
    points = np.zeros((offsets[-1], 3), "i1")  # 500 MB as doubles
    points[:36] = points[-36:] = np.vstack(good)
    arrays = {"points": points, "contour_offsets": offsets}
    arrays["stack_offsets"] = np.cumsum([0, *map(len, lengths)])
    path, out = save(tmp_path / "in.h5", arrays, compression="lzf"), tmp_path / "out.h5"
    stackloft("fit", path, "-o", out, "--backend", "cpu", "--threads", 1, expect=3, **capped)
    first, contour, many_points, many_contours, last = load_fitted(out).values()
    assert first.volume == last.volume > 0
    assert "contour 1 has more than the limit of 1000000 points" in contour.message
    assert "21000000 points; the limit is 20000000" in many_points.message
    assert "1000001 contours; the limit is 1000000" in many_contours.message


def test_too_many_stacks(stackloft, tmp_path, capped):
    with h5py.File(save(tmp_path / "in.h5", {"points": [], "contour_offsets": [0]}), "a") as file:
        file.create_dataset("stack_offsets", data=np.zeros(10**7 + 2, "i1"), compression="gzip")
    assert "10000001 stacks; the limit" in refusal(stackloft, tmp_path / "in.h5", **capped)


def test_groups_that_contain_themselves(stackloft, tmp_path):
    with h5py.File(save(tmp_path / "in.h5", grouped(STACKS)), "a") as file:
        file["heart/again"] = file["heart"]
    assert "cycle" in refusal(stackloft, tmp_path / "in.h5")


def test_groups_that_multiply(stackloft, tmp_path):
    with h5py.File(tmp_path / "in.h5", "w") as file:
        group = file.create_group("g")
        for _ in range(12):
            inner = group.create_group("a")
            for name in "bcdefgh":
                group[name] = inner
            group = inner
    assert "repeat without end" in refusal(stackloft, tmp_path / "in.h5")


def test_a_missing_filter_is_named(stackloft, tmp_path):
    with h5py.File(save(tmp_path / "in.h5", FLAT | {"points": None}), "a") as file:
        options = {"chunks": POINTS.shape, "compression": 32123, "allow_unknown_filter": True}
        points = file.create_dataset("points", POINTS.shape, "f8", **options)
        points.id.write_direct_chunk((0, 0), POINTS.tobytes())
    assert "filter 32123" in refusal(stackloft, tmp_path / "in.h5")


def link(file, source):
    file["points"] = h5py.ExternalLink(source.name, "points")


def hidden_link(file, source):
    file["elsewhere"] = h5py.ExternalLink(str(source), "/")
    file["points"] = h5py.SoftLink("/elsewhere/points")


def raw_storage(file, source):
    with h5py.File(source) as other:
        place = (str(source), other["points"].id.get_offset(), POINTS.nbytes)
    file.create_dataset("points", POINTS.shape, "f8", external=[place])


def virtual(file, source, parts=(np.s_[:100], np.s_[100:])):
    layout = h5py.VirtualLayout(POINTS.shape, "f8")
    for part in parts:
        layout[part] = h5py.VirtualSource(source.name, "points", POINTS.shape)[part]
    file.create_virtual_dataset("points", layout)


def reaching(folder, way, *arguments):
    source = save(folder / "source.h5", FLAT)
    with h5py.File(save(folder / "in.h5", FLAT | {"points": None}), "a") as file:
        way(file, source, *arguments)
    return folder / "in.h5", source


@pytest.mark.parametrize("way", [link, hidden_link, raw_storage, virtual])
def test_other_files_need_the_option(stackloft, tmp_path, way):
    path, source = reaching(tmp_path, way)
    assert "--allow-external" in refusal(stackloft, path)
    assert "--allow-external" in stackloft("info", path, expect=1).stderr
    assert volumes(stackloft, path, "--allow-external") == volumes(stackloft, source)
    save(source, {"points": POINTS[:120]})
    assert "point" in refusal(stackloft, path, "--allow-external")
    source.unlink()
    assert "/points" in refusal(stackloft, path, "--allow-external")


def test_a_linked_group_needs_the_option(stackloft, tmp_path):
    source = save(tmp_path / "source.h5", grouped(STACKS))
    path = save(tmp_path / "in.h5", {"heart": h5py.ExternalLink("source.h5", "heart")})
    assert "--allow-external" in refusal(stackloft, path)
    assert volumes(stackloft, path, "--allow-external") == volumes(stackloft, source)[:1]


def test_a_gap_in_a_virtual_dataset(stackloft, tmp_path):
    path, _ = reaching(tmp_path, virtual, [np.s_[:100], np.s_[50:139]])
    assert "has no source" in refusal(stackloft, path, "--allow-external")


def test_a_virtual_dataset_of_itself(stackloft, tmp_path):
    with h5py.File(save(tmp_path / "in.h5", FLAT | {"points": None}), "a") as file:
        virtual(file, tmp_path / "in.h5")
    assert "cycle" in refusal(stackloft, tmp_path / "in.h5", "--allow-external")


@pytest.mark.skipif(h5py.version.hdf5_version_tuple < (2,), reason="h5py has an older HDF5")
def test_the_newest_layout_is_read_or_named(stackloft, tmp_path):
    with h5py.File(tmp_path / "new.h5", "w", libver="latest") as file:
        file.create_dataset("points", data=np.eye(3), compression="gzip")
        file["contour_offsets"], file["stack_offsets"] = [0, 3], [0, 1]
    done = stackloft("info", tmp_path / "new.h5", expect=None)
    assert done.returncode == 0 or "newest layout of HDF5 2.0" in done.stderr
