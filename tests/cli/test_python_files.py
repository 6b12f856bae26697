"""Importing, reading and writing files from Python."""

import pickle
import struct
from concurrent.futures import ThreadPoolExecutor

import h5py
import nibabel
import numpy as np
import pytest
from layouts import load_stacks, save_stacks
from medical_files import rings, save_dicom, structure_set
from python_package import AFFINE, SAMPLE, assert_same_solid, cylinder, fit, sl, two_labels


def fit_with_command(stackloft, folder, *arguments):
    stackloft("import", *arguments, "-o", folder / "contours.h5", expect=None)
    stackloft("fit", folder / "contours.h5", "-o", folder / "surfaces.h5", "--backend", "cpu")
    return list(sl.read_surfaces(folder / "surfaces.h5"))


def test_a_label_array_gives_what_its_file_gives(stackloft, tmp_path):
    labels = two_labels()
    nibabel.save(nibabel.Nifti1Image(labels, AFFINE), tmp_path / "labels.nii")
    expected = fit_with_command(stackloft, tmp_path, tmp_path / "labels.nii", "--axes", "ras")
    affine = nibabel.load(tmp_path / "labels.nii").affine
    backwards = labels[::-1].copy()[::-1]
    for array in (labels, np.asfortranarray(labels, ">i4"), labels.astype("f2"), backwards):
        stacks = sl.from_labels(array, affine, names={7: "box"})
        for solid, other in zip(sl.fit_many(stacks, backend="cpu"), expected, strict=True):
            assert_same_solid(solid, other)
    assert "box" in stacks[1].name
    (box,) = sl.from_labels(labels == 7, AFFINE, axes="LPS")
    np.testing.assert_allclose(fit(box).centroid, (AFFINE @ [24, 9, 6, 1])[:3], atol=0.01)
    assert sl.from_labels(0 * labels) == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.ones((3, 3)),), "3 dimensions"),
        ((np.ones((3, 3, 0)),), "label array"),
        ((np.ones((3, 3, 3)), np.eye(3)), r"shape \(4, 4\)"),
        ((np.ones((3, 3, 3)), np.diag([1, 0, 1, 1])), "singular"),
        ((np.ones((3, 3, 3)), AFFINE.T), "last row"),
    ],
)
def test_bad_label_arrays_raise(arguments, words):
    with pytest.raises(ValueError, match=words):
        sl.from_labels(*arguments)


def test_imported_files_give_what_the_command_gives(stackloft, tmp_path, monkeypatch):
    structures = {"heart": rings([0, 2, 4]), "lung": rings([0, 2, 4, 20, 22], x=40), "skin": []}
    whole = save_dicom(tmp_path / "scans/a.dcm", structure_set(structures)).read_bytes()
    (tmp_path / "scans/cut.dcm").write_bytes(whole[:-200])
    monkeypatch.chdir(tmp_path)
    with pytest.warns(sl.StackloftWarning) as warnings:
        stacks = sl.import_files("scans", roi=["heart", "l*"])
    assert any("cut.dcm" in str(warning.message) for warning in warnings)
    assert warnings[0].filename == __file__
    assert "a.dcm" in stacks[0].source
    expected = fit_with_command(stackloft, tmp_path, "scans", "--roi", "heart", "--roi", "l*")
    sl.write_contours("ours.h5", stacks)
    for source in (stacks, sl.read_contours("ours.h5"), sl.read_contours("contours.h5")):
        for solid, other in zip(sl.fit_many(source, backend="cpu"), expected, strict=True):
            assert_same_solid(solid, other)
            assert (solid.name, solid.options) == (other.name, other.options)
    with pytest.raises(ValueError, match=r"cut\.dcm"):
        sl.import_files("scans/cut.dcm")
    with pytest.raises(FileNotFoundError):
        sl.import_files("nowhere")


def test_a_contours_file_is_a_sequence_with_names():
    expected = load_stacks(SAMPLE)
    last = list(expected)[-1]
    with sl.read_contours(SAMPLE) as file:
        assert (len(file), file.names) == (len(expected), list(expected))
        for stack in (file[-1], file[last], file[::-1][0], file[1:][-1], list(file)[-1]):
            np.testing.assert_equal(stack.contours, expected[last])
        assert last in file
        with ThreadPoolExecutor(2) as pool:
            assert list(pool.map(lambda index: file[index].name, range(len(file)))) == file.names
        copy = pickle.loads(pickle.dumps(file))
        with pytest.raises(IndexError):
            file[len(file)]
        with pytest.raises(KeyError, match="no stacks are named 'absent'"):
            file["absent"]
    with pytest.raises(ValueError, match="closed"):
        file[0]
    assert copy[-1].name == stack.name == last


def test_files_are_written_from_iterators_and_read_by_the_command(stackloft, tmp_path):
    contours, surfaces = tmp_path / "contours.h5", tmp_path / "surfaces.h5"
    sl.write_contours(contours, (cylinder(r) if r else [] for r in range(300)), units="cm")
    np.testing.assert_equal(load_stacks(contours)["7"], cylinder(7))
    sl.write_surfaces(surfaces, sl.fit_iter(sl.read_contours(contours), backend="cpu"))
    stackloft("report", surfaces, "--contours", contours, "-o", tmp_path / "report.html")
    solids = sl.read_surfaces(surfaces)
    assert [solid.status for solid in solids] == ["failed"] + 299 * ["fine"]
    assert_same_solid(solids["280"], fit(cylinder(280)))
    with h5py.File(surfaces) as file:
        assert (file.attrs["units"], file.attrs["backend"]) == ("cm", "cpu")
    sl.write_surfaces(surfaces, [], force=True)
    assert len(sl.read_surfaces(surfaces)) == 0
    with pytest.raises(OSError, match="changed since it was opened"):
        solids[0]


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    def interrupted():
        yield fit(cylinder())
        raise KeyboardInterrupt

    path = tmp_path / "out.h5"
    path.write_text("old")
    with pytest.raises(FileExistsError):
        sl.write_surfaces(path, interrupted())
    with pytest.raises(KeyboardInterrupt):
        sl.write_surfaces(path, interrupted(), force=True)
    with pytest.raises(ValueError, match="its caps is 'slab', not 'flat'"):
        sl.write_surfaces(path, [fit(cylinder()), fit(cylinder(), caps="slab")], force=True)
    mixed = [sl.Stack(cylinder(), options={"units": units}) for units in ("mm", "cm")]
    with pytest.raises(ValueError, match="give one units"):
        sl.write_contours(path, mixed, force=True)
    assert [(one.name, one.read_text()) for one in tmp_path.iterdir()] == [("out.h5", "old")]


@pytest.mark.parametrize("size", [2**40, 2**64 - 16], ids=["overrun", "endless"])
def test_damage_that_defeats_hdf5_is_an_exception(tmp_path, size):
    """HDF5 1.10 trusts the size of the first string in its heap."""
    sound = sl.read_contours(SAMPLE)
    path = save_stacks(tmp_path / "damaged.h5", {"a": cylinder()})
    content = bytearray(path.read_bytes())
    struct.pack_into("<Q", content, content.index(b"GCOL") + 24, size)
    path.write_bytes(content)
    with pytest.raises(ValueError, match=r"damaged\.h5"):
        list(sl.read_contours(path))
    assert len(sound[0]) > 0


def test_the_wrong_file_raises(tmp_path):
    with pytest.raises(FileNotFoundError):
        sl.read_surfaces(tmp_path / "absent.h5")
    with pytest.raises(ValueError, match=SAMPLE.name):
        sl.read_surfaces(SAMPLE)
    with pytest.raises(ValueError, match="it is a folder"):
        sl.read_contours(tmp_path)


def test_a_stack_beyond_a_limit_fails_alone_and_keeps_its_place(stackloft, tmp_path):
    stacks = {"huge": [np.zeros((1_000_001, 3))], "fine": cylinder()}
    contours, surfaces = save_stacks(tmp_path / "contours.h5", stacks), tmp_path / "surfaces.h5"
    huge, fine = sl.fit_many(sl.read_contours(contours), backend="cpu")
    assert (huge.status, huge.causes, fine.status) == ("failed", ("limit",), "fine")
    sl.write_surfaces(surfaces, [huge, fine])
    stackloft("report", surfaces, "--contours", contours, "-o", tmp_path / "report.html")
    with pytest.raises(ValueError, match="'huge' could not be read"):
        sl.write_contours(tmp_path / "copy.h5", sl.read_contours(contours))
