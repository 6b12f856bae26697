"""Writes seeds/ again: small valid inputs of every kind, for the fuzzers to mutate."""

import gzip
import sys
from pathlib import Path

import h5py
import nibabel
import numpy as np
from pydicom import uid

SEEDS = Path(__file__).parent / "seeds"
sys.path.append(str(SEEDS.parents[1] / "cli"))

from frame_codecs import CODECS, save_compressed  # noqa: E402
from label_files import ENCODERS, metaimage, metaimage_header, nrrd, nrrd_header, segmentation  # noqa: E402
from medical_files import rings, save_dicom, structure_set  # noqa: E402

LEGEND = '<LabelTable><Label Key="1"><![CDATA[liver]]></Label><Label Key="2">a &amp; b</Label>'
SQUARES = [(x, y, z) for z in (0, 2.5) for x, y in ((0, 0), (1.5, 0), (1.5, 1), (0, 1))]


def rows(layout):
    return "".join(layout.format(*point, n=n, c=n // 4) for n, point in enumerate(SQUARES))


def lzf_chunk(values):
    with h5py.File("seed", "w", driver="core", backing_store=False) as file:
        dataset = file.create_dataset("a", data=values, chunks=values.shape, compression="lzf")
        file.flush()
        return dataset.id.read_direct_chunk((0, 0))[1]


VOXELS = np.uint8(np.arange(60).reshape(5, 4, 3) ** 2 % 7 % 3)
SLICER = ["Segment0_Name:=a\\nb", "Segment0_Layer:=1", "Segment0_LabelValue:=2", "Segment1_Name:=c"]
UNPLACED = {"space": None, "space_directions": None, "spacings": "1 nan 2", "units": '"cm" "" "x"'}

TEXTS = {
    **{f"nrrd/{name}": nrrd(VOXELS.astype(">i2"), name) for name in ENCODERS},
    "nrrd/slicer": nrrd(np.stack([VOXELS, VOXELS]), pairs=SLICER),
    "nrrd/spacings": nrrd(VOXELS, **UNPLACED),
    "nrrd/detached": nrrd_header(VOXELS, byte_skip=-1, data_file="input.img"),
    "nrrd/series": nrrd_header(VOXELS, line_skip=1, data_file="input%02d.img 1 3 1"),
    "metaimage/plain": metaimage(np.stack([VOXELS, VOXELS]), ElementNumberOfChannels=2),
    "metaimage/packed": metaimage(VOXELS, CompressedData=True),
    "metaimage/list": metaimage_header(VOXELS, file="LIST", HeaderSize=9) + b"input.img\n" * 3,
    "mgh/plain": nibabel.MGHImage(VOXELS, np.eye(4)).to_bytes(),
    "mgh/zipped": gzip.compress(nibabel.MGHImage(np.int32(VOXELS), None).to_bytes(), mtime=0),
    "nifti/pair": nibabel.Nifti1Pair(VOXELS, np.eye(4)).header.binaryblock,
    "nifti/analyze": nibabel.AnalyzeImage(VOXELS, None).header.binaryblock,
    "table/plain": rows("{c}\t{}\t{}\t{}\n").encode(),
    "table/excel": ("sep=;\r\nT;;\r\nx (mm);y [cm];z\r\n" + rows("{};{};{};\r\n"))
    .replace(".", ",")
    .encode("utf-16"),
    "table/names": ("name,id,X,Y,Z\n,,m,m,m\n" + rows('"é ""a""",{c},{},{},{}\n')).encode("cp1252"),
    "table/comments": ("# columns: x y z\n" + rows("{} {} {}\n") + "\n1'000 1D0 2.5 # c").encode(),
    "table/index": (",0,1,2\n" + rows("{n},{},{},{}\n")).encode(),
    "table/chosen": ("--x=a,y=2,z=c,stack=4\na|b|c|d\n" + rows("{}|{}|{}|s{c}\n")).encode(),
    "charset/japanese": b"ISO 2022 IR 13\\ISO 2022 IR 87\n\xbc\x1b$B?4\x1b$(Dl?\x1b(J a",
    "charset/mixed": b"ISO 2022 IR 100\n\xfc\x1b-L\xc1\x1b$)C\xbd\xc9\x1b$)A\xd0\xc4",
    "charset/chinese": b"GB18030\n\xd0\xc4\x95\x32\x82\x36",
    "charset/unicode": "ISO_IR 192\nCœur".encode(),
    "legend/table": LEGEND.encode(),
    "lzf/chunk": lzf_chunk(np.tile(SQUARES, (8, 1))),
    "journal/ones": np.ones(128, "<u8").tobytes(),  # in any struct, small counts and no NULL
    "journal/zeros": bytes(1024),
}

for name, content in TEXTS.items():
    (SEEDS / name).parent.mkdir(parents=True, exist_ok=True)
    (SEEDS / name).write_bytes(content)

structures = {"a": rings([0, 3, 9, 15, 21], count=3), "b": rings([6], count=4)}
structures["b"] += rings([6], count=3, x=8)
for name, syntax, start in (
    ("implicit", uid.ImplicitVRLittleEndian, "dataset"),
    ("explicit", uid.ExplicitVRLittleEndian, "preamble"),
    ("deflated", uid.DeflatedExplicitVRLittleEndian, "preamble"),
):
    dataset = structure_set(structures, range(0, 24, 3))
    dataset.ROIContourSequence[0].ContourSequence[0].ContourGeometricType = "CLOSEDPLANAR_XOR"
    save_dicom(SEEDS / "rtstruct" / name, dataset, syntax, start)

(SEEDS / "nifti").mkdir(exist_ok=True)
for name, kind, order, code in (
    ("one.nii", nibabel.Nifti1Image, "<", "B"),
    ("two.nii", nibabel.Nifti2Image, ">", "f"),
    ("zipped.nii.gz", nibabel.Nifti1Image, "<", "h"),
):
    image = kind(VOXELS, np.eye(4), kind.header_class(endianness=order), dtype=code)
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(0, LEGEND.encode()))
    image.to_filename(SEEDS / "nifti" / name)

frames = [(1 + k // 2, 2 * k, VOXELS[..., k] % 2) for k in range(3)]
for kind in ("BINARY", "FRACTIONAL", "LABELMAP"):
    path = save_dicom(SEEDS / "seg" / kind.lower(), segmentation(frames, kind))
(SEEDS / "seg/zipped").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
for syntax, encode in CODECS.items():
    save_compressed(
        SEEDS / "seg" / encode.__name__, segmentation(frames, "LABELMAP"), frames, syntax
    )
