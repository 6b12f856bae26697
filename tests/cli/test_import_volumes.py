"""Importing NRRD, MetaImage, FreeSurfer's volumes and .hdr pairs."""

import gzip
import os
import zlib

import nibabel
import numpy as np
import pytest
from label_files import (
    ENCODERS,
    LABELS,
    OBLIQUE,
    TO_RAS,
    assert_voxels,
    frames_of,
    metaimage,
    metaimage_header,
    nrrd,
    nrrd_header,
    segmentation,
    vector,
)
from medical_files import run_import, save_dicom
from scipy.spatial import KDTree

RAW = LABELS.tobytes("F")
WIDE = LABELS.astype(">i2")


@pytest.fixture
def load(stackloft, tmp_path):
    """Writes {name: bytes} into a folder, and imports that or else the arguments."""
    folder = tmp_path / "in"
    folder.mkdir()

    def run(files, *arguments, expect=0):
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        return run_import(stackloft, tmp_path, *(arguments or ["."]), cwd=folder, expect=expect)

    run.folder = folder
    return run


def assert_labels(found, stems, affine=OBLIQUE):
    assert sorted(found.stacks) == sorted(f"{s}/label {n}" for s in stems for n in (1, 2))
    for name, stack in found.stacks.items():
        assert_voxels(stack, int(name[-1]) == LABELS, affine)


@pytest.mark.parametrize("flips", [(1, 1, 1), (-1, 1, 1), (1, -1, -1)])
def test_one_mask_in_every_format_gives_the_same_contours(load, flips):
    affine = OBLIQUE @ np.diag([*flips, 1])
    kinds = {"a.nii": "Nifti1Image", "b.hdr": "Nifti1Pair", "c.hdr.gz": "Nifti2Pair"}
    for name, kind in (kinds | {"d.mgz": "MGHImage", "e.mgh": "MGHImage"}).items():
        getattr(nibabel, kind)(LABELS, TO_RAS @ affine).to_filename(load.folder / name)
    frames = frames_of([LABELS == 1, LABELS == 2])
    save_dicom(load.folder / "f", segmentation(frames, names=["", ""], affine=affine))
    found = load({"g.nrrd": nrrd(LABELS, affine=affine), "h.mha": metaimage(LABELS, affine=affine)})
    assert_labels(found, "abcdefgh", affine)
    assert found.said.count("\n") == 1
    for name, stack in found.stacks.items():
        points, model = np.vstack(stack), np.vstack(found.stacks["a" + name[1:]])
        assert len(points) == len(model)
        assert KDTree(model).query(points)[0].max() < 1e-4
        assert len(set(found.parts[name])) == len(set(found.parts["a" + name[1:]]))


def test_files_that_itk_writes(load):
    itk = pytest.importorskip("SimpleITK")
    image = itk.GetImageFromArray(LABELS.T.astype("i2"))
    spacing = np.linalg.norm(OBLIQUE[:3, :3], axis=0)
    image.SetSpacing(spacing)
    image.SetDirection((OBLIQUE[:3, :3] / spacing).ravel())
    image.SetOrigin(OBLIQUE[:3, 3])
    stems = []
    for extension in ("nrrd", "nhdr", "mha", "mhd", "hdr", "nii"):
        for packed in (False, True):
            stems.append(f"{extension} {packed}")
            itk.WriteImage(image, load.folder / f"{stems[-1]}.{extension}", packed)
    found = load({})
    assert_labels(found, stems)
    assert found.said.count("\n") == 1


def test_every_way_of_storing_nrrd(load):
    files = {f"{encoding}.nrrd": nrrd(WIDE, encoding) for encoding in ENCODERS}
    files |= {f"type {n}.nrrd": nrrd(LABELS.astype(c)) for n, c in enumerate("bHiIqQfd")}
    in_cm = np.diag([0.1, 0.1, 0.1, 1]) @ OBLIQUE
    spaced = " ".join(vector(v).replace(",", ", ") for v in OBLIQUE.T[:3, :3])
    files |= {
        "ras.nrrd": nrrd(LABELS, affine=TO_RAS @ OBLIQUE, space="RAS"),
        "las.nrrd": nrrd(
            LABELS, affine=np.diag([1, -1, 1, 1]) @ OBLIQUE, space="left-anterior-superior"
        ),
        "cm.nrrd": nrrd(LABELS, affine=in_cm, space_units='"cm" "cm" "cm"'),
        "spaced.nrrd": nrrd(LABELS, space_directions=spaced, type="Unsigned Char"),
        "windows.nrrd": (nrrd_header(LABELS) + b"\n").replace(b"\n", b"\r\n") + RAW,
        "no extension": nrrd(LABELS),
        "whole.nrrd.gz": gzip.compress(nrrd(LABELS)),
        "members.nrrd": nrrd_header(LABELS, encoding="gz")
        + b"\n"
        + gzip.compress(RAW[:99])
        + gzip.compress(RAW[99:])
        + b"\n",
        "one layer.nrrd": nrrd(LABELS[None]),
        "skips.nhdr": nrrd_header(
            LABELS, encoding="gzip", line_skip=2, byte_skip=3, data_file="skips.raw.gz"
        ),
        "end.nhdr": nrrd_header(LABELS, byte_skip=-1, data_file="./end.raw"),
        "text.nhdr": nrrd_header(LABELS, encoding="text", datafile="text.txt"),
        "series.nhdr": nrrd_header(LABELS, data_file="planes/%02d.bin 6 0 -1"),
        "list.nhdr": nrrd_header(LABELS, data_file="LIST")
        + "".join(f"planes/{6 - k:02}.bin\n" for k in range(7)).encode(),
    }
    data = {f"planes/{6 - k:02}.bin": LABELS[..., k].tobytes("F") for k in range(7)}
    data["skips.raw.gz"] = b"two\nlines\n" + gzip.compress(b"abc" + RAW)
    data["end.raw"] = b"\x1f\x8b is not gzip" + RAW
    data["text.txt"] = "\n".join(
        " ".join(map(str, row)) for row in LABELS.T.reshape(-1, 11)
    ).encode()
    found = load(files | data)
    assert_labels(found, [name.split(".")[0] for name in files])
    assert not found.doubts
    assert "list.nhdr: its voxels are read from ./planes/06.bin" in found.said


def test_every_way_of_storing_metaimage(load):
    synonyms = metaimage(LABELS).replace(b"TransformMatrix", b"Orientation", 1)
    files = {
        "big.mha": metaimage(WIDE),
        "packed.mha": metaimage(LABELS, CompressedData=True),
        "synonyms.mha": synonyms.replace(b"Offset", b"Position").replace(b"tSpacing", b"tSize"),
        "commas.mha": metaimage_header(LABELS).replace(b".", b",").replace(b"\n", b"\r\n") + RAW,
        "text.mha": metaimage_header(LABELS, BinaryData=False) + ENCODERS["ascii"](LABELS),
        "a b.mhd": metaimage_header(LABELS, file="a b.zraw", CompressedData=True),
        "end.mhd": metaimage_header(LABELS, file="end.raw", HeaderSize=-1),
        "skip.mhd": metaimage_header(LABELS, file="end.raw", HeaderSize=4),
        "series.mhd": metaimage_header(LABELS, file="plane.%d 0 6 1"),
        "list.mhd": metaimage_header(LABELS, file="LIST 2D")
        + "".join(f"plane.{k}\n" for k in range(7)).encode(),
    }
    data = {f"plane.{k}": LABELS[..., k].tobytes("F") for k in range(7)}
    found = load(files | data | {"a b.zraw": zlib.compress(RAW), "end.raw": b"head" + RAW})
    assert_labels(found, [name.split(".")[0] for name in files])
    assert not found.doubts


def test_slicer_names_and_layers(load):
    layers = np.stack([LABELS, np.uint8(LABELS > 0)])
    segments = [("liver: left", 0, 1), ("Cœur", 0, 2), ("both", 1, 1), ("empty", 1, 2)]
    pairs = [
        f"Segment{n}_{key}:={value}"
        for n, segment in enumerate(segments)
        for key, value in zip(["Name", "Layer", "LabelValue"], segment, strict=True)
    ]
    old = np.uint8([LABELS == 2, LABELS > 0]) * 255
    found = load(
        {
            "new.seg.nrrd": nrrd(layers, "gzip", pairs=pairs, kinds="list domain domain domain"),
            "old.seg.nrrd": nrrd(old, pairs=["Segment0_Name:=a", "Segment1_Name:=b\\\\c"]),
        }
    )
    expected = {"new/liver: left": LABELS == 1, "new/Cœur": LABELS == 2, "new/both": LABELS > 0}
    expected |= {"old/a": LABELS == 2, "old/b\\c": LABELS > 0}
    assert list(found.stacks) == list(expected)
    for name, mask in expected.items():
        assert_voxels(found.stacks[name], mask, OBLIQUE)
    assert "1 empty structure" in found.said


def test_further_axes_are_volumes(load):
    pair = np.stack([LABELS == 1, LABELS == 2]).astype("u1")
    last = np.moveaxis(pair, 0, -1)
    directions = " ".join(map(vector, OBLIQUE.T[:3, :3])) + " none"
    nibabel.MGHImage(last, TO_RAS @ OBLIQUE).to_filename(load.folder / "d.mgz")
    files = {"a.nrrd": nrrd(pair), "b.nrrd": nrrd(last, space_directions=directions)}
    found = load(files | {"c.mha": metaimage(pair, ElementNumberOfChannels=2)})
    assert list(found.stacks) == [f"{s}/volume {n}/label 1" for s in "abcd" for n in (0, 1)]
    for n, stack in enumerate(found.stacks.values()):
        assert_voxels(stack, pair[n % 2], OBLIQUE)


def test_what_a_header_leaves_open_is_a_doubt(load):
    bare = dict.fromkeys(["space", "space_directions", "space_origin"])
    nibabel.AnalyzeImage(WIDE, np.diag([2, 3, 4, 1])).to_filename(load.folder / "analyze.hdr")
    found = load(
        {
            "spacings.nrrd": nrrd(LABELS, spacings="2 3 4", **bare),
            "bare.nrrd": nrrd(LABELS, **bare),
            "flat.nrrd": nrrd(LABELS[..., 1], spacings="1 1", **bare),
            "unspaced.mha": metaimage(LABELS, ElementSpacing=None),
        }
    )
    assert found.doubts.keys() == found.stacks.keys()
    assert {name.split("/")[0] for name in found.warned} == {"bare", "flat", "unspaced"}
    assert_voxels(found.stacks["spacings/label 1"], LABELS == 1, np.diag([2, 3, 4, 1]))
    assert_voxels(found.stacks["analyze/label 1"], LABELS == 1, np.diag([-2, -3, 4, 1]))


def test_voxels_that_are_named_are_read_once_through_their_header(load):
    nibabel.Nifti1Pair(LABELS, TO_RAS @ OBLIQUE).to_filename(load.folder / "a.hdr")
    files = {"b.mhd": metaimage_header(LABELS, file="b.raw"), "b.raw": RAW}
    for names in (["a.img", "b.raw"], ["a.hdr", "a.img", "b.raw", "b.mhd"]):
        assert_labels(load(files, *names), "ab")


def test_a_header_reads_only_its_own_folder_unless_allowed(load, stackloft, tmp_path):
    (tmp_path / "outside.bin").write_bytes(RAW)
    (load.folder / "link.bin").symlink_to("../outside.bin")
    os.mkfifo(load.folder / "pipe")
    names = ["../outside.bin", tmp_path / "outside.bin", "link.bin", ".hidden/a"]
    files = {f"n{n}.nhdr": nrrd_header(LABELS, data_file=name) for n, name in enumerate(names)}
    files |= {f"m{n}.mhd": metaimage_header(LABELS, file=name) for n, name in enumerate(names)}
    stems = [name.split(".")[0] for name in files]
    files |= {".hidden/a": RAW, "pipe.nhdr": nrrd_header(LABELS, data_file="pipe")}
    assert load(files, expect=1).said.count("--allow-external reads it") == len(stems)
    found = load({}, ".", "--allow-external", expect=3)
    assert_labels(found, stems)
    assert found.said.count("its voxels are read from") == len(stems)
    assert "pipe is not a regular file" in found.said
    words = "import", load.folder / "n0.nhdr", "--allow-external", "--force"
    assert stackloft(*words, "-o", tmp_path / "outside.bin", expect=None).returncode in (1, 2)
    assert (tmp_path / "outside.bin").read_bytes() == RAW


def test_damaged_files_fail_alone(load):
    zipped = nrrd(LABELS, "gzip")
    damaged = {
        "short.nrrd": (nrrd(LABELS)[:-1], "it is cut short"),
        "no sum.nrrd": (zipped[:-6], "it is cut short"),
        "sum.nrrd": (zipped[:-8] + bytes(4) + zipped[-4:], "its compressed data is damaged"),
        "short bzip2.nrrd": (nrrd(LABELS, "bzip2")[:-20], "it is cut short"),
        "huge.nrrd": (nrrd(LABELS, sizes="99999 99999 9"), "it declares 9 planes"),
        "large.nrrd": (nrrd(LABELS, sizes="8000 8000 9999"), "it is cut short"),
        "negative.nrrd": (nrrd(LABELS, sizes="-11 -9 7"), "its dimensions are not valid"),
        "sizes.nrrd": (nrrd(LABELS, sizes="11 9"), "its sizes is '11 9', not 3 numbers"),
        "block.nrrd": (nrrd(LABELS, type="block"), "its type 'block'"),
        "endian.nrrd": (nrrd(WIDE, endian=None), "it needs 'endian"),
        "flat.nrrd": (nrrd(LABELS, affine=np.ones((4, 4))), "its directions are singular"),
        "zrl.nrrd": (nrrd_header(LABELS, encoding="zrl"), "its encoding 'zrl' is not read"),
        "lost.nhdr": (nrrd_header(LABELS, data_file="a%n%s"), "cannot open its data file"),
        "short.mhd": (
            metaimage_header(LABELS, file="lone.hdr"),
            "its data file ./lone.hdr: it is cut",
        ),
        "short.mha": (metaimage(LABELS, CompressedData=True)[:-2], "it is cut short"),
        "tube.mha": (metaimage(LABELS, ObjectType="Tube"), "it is a MetaIO Tube"),
        "words.mgz": (b"words " * 100, "it has no header of a FreeSurfer volume"),
        "lone.hdr": (nibabel.Nifti1Pair(LABELS, OBLIQUE).header.binaryblock, "the .img file"),
    }
    found = load({n: c for n, (c, _) in damaged.items()} | {"good.nrrd": zipped}, expect=3)
    assert_labels(found, ["good"])
    for name, (_, cause) in damaged.items():
        assert f"/{name}: {cause}" in found.said
