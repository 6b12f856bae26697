"""Label volumes written by hand in each format, and a check of the outlines that come of them."""

import bz2
import gzip
import zlib

import nibabel
import numpy as np
import shapely
from medical_files import item
from pydicom import uid
from scipy.spatial.transform import Rotation

TO_RAS = np.diag([-1.0, -1, 1, 1])
# Voxel indices to LPS: oblique, and mirrored.
OBLIQUE = nibabel.affines.from_matvec(
    Rotation.from_rotvec([0.4, -0.9, 0.3]).as_matrix() @ np.diag([1.25, -0.75, 2.5]), [7, -40, 100]
)
LABELS = np.zeros((11, 9, 7), np.uint8)  # a plane does not fill whole bytes with its bits
LABELS[1:6, 2:8, :2], LABELS[2:4, 4:6, 1], LABELS[3:5, 3:5, 5], LABELS[6:, :3, 1:4] = 1, 0, 1, 2


def assert_voxels(contours, mask, affine):
    """The outlines hold exactly the centres of the mask's voxels, and have their area."""
    regions = {}
    for contour in contours:
        ijk = nibabel.affines.apply_affine(np.linalg.inv(affine), contour)
        k = round(ijk[0, 2])
        assert np.abs(ijk[:, 2] - k).max() < 1e-3
        regions[k] = regions.get(k, shapely.Polygon()) ^ shapely.Polygon(ijk[:, :2])
    assert sorted(regions) == np.flatnonzero(mask.any((0, 1))).tolist()
    for k, region in regions.items():
        assert abs(region.area / mask[..., k].sum() - 1) < 1e-4
        assert (shapely.contains_xy(region, *np.indices(mask.shape[:2])) == mask[..., k]).all()


def vector(values):
    return "(" + ",".join(f"{value:.17g}" for value in values) + ")"


ENCODERS = {
    "raw": lambda data: data.tobytes("F"),
    "gzip": lambda data: gzip.compress(data.tobytes("F"), mtime=0),
    "bzip2": lambda data: bz2.compress(data.tobytes("F")),
    "hex": lambda data: data.tobytes("F").hex("\n", 35).encode(),
    "ascii": lambda data: " ".join(map(str, data.ravel("F"))).encode(),
}


def nrrd_header(data, affine=OBLIQUE, pairs=(), **changes):
    """An underscore in a field stands for a space, and None leaves the field out."""
    fields = {
        "type": {"float32": "float", "float64": "double"}.get(data.dtype.name, data.dtype.name),
        "dimension": data.ndim,
        "space": "left-posterior-superior",
        "sizes": " ".join(map(str, data.shape)),
        "space_directions": " ".join(["none"] * (data.ndim - 3) + [*map(vector, affine.T[:3, :3])]),
        "endian": "big" if data.dtype.byteorder == ">" else "little",
        "encoding": "raw",
        "space_origin": vector(affine[:3, 3]),
    } | changes
    lines = [f"{k.replace('_', ' ')}: {v}" for k, v in fields.items() if v is not None]
    return "\n".join(["NRRD0004", "# a: comment", *pairs, *lines, ""]).encode()


def nrrd(data, encoding="raw", **changes):
    return nrrd_header(data, encoding=encoding, **changes) + b"\n" + ENCODERS[encoding](data)


def metaimage_header(data, affine=OBLIQUE, file="LOCAL", **changes):
    spacing = np.linalg.norm(affine[:3, :3], axis=0)
    fields = {
        "ObjectType": "Image",
        "NDims": 3,
        "BinaryDataByteOrderMSB": data.dtype.byteorder == ">",
        "TransformMatrix": (affine[:3, :3] / spacing).T.ravel(),
        "Offset": affine[:3, 3],
        "ElementSpacing": spacing,
        "DimSize": data.shape[-3:],
        "ElementType": {"uint8": "MET_UCHAR", "int16": "MET_SHORT"}[data.dtype.name],
        **changes,
        "ElementDataFile": file,
    }
    spelled = {k: " ".join(map(str, np.ravel(v))) for k, v in fields.items() if v is not None}
    return "".join(f"{key} = {value}\n" for key, value in spelled.items()).encode()


def metaimage(data, **changes):
    body = data.tobytes("F")
    packed = changes.get("CompressedData")
    return metaimage_header(data, **changes) + (zlib.compress(body) if packed else body)


def decimals(values):
    return [f"{value:.9g}" for value in values]


def segmentation(frames, kind="BINARY", names=("one", "two"), affine=OBLIQUE, **measures):
    """`frames` are (segment, k, plane[i, j]), and k need not be whole."""
    spacing = np.linalg.norm(affine[:3, :3], axis=0)
    measures = {"SpacingBetweenSlices": spacing[2], "SliceThickness": spacing[2]} | measures
    shared = item(
        PlaneOrientationSequence=[
            item(ImageOrientationPatient=decimals((affine[:3, :3] / spacing).T[:2].ravel()))
        ],
        PixelMeasuresSequence=[
            item(
                PixelSpacing=decimals(spacing[1::-1]),
                **{key: f"{value:.9g}" for key, value in measures.items() if value},
            )
        ],
    )
    groups = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=decimals(affine[:3] @ [0, 0, k, 1]))],
            SegmentIdentificationSequence=[item(ReferencedSegmentNumber=n)] if n else [],
        )
        for n, k, _ in frames
    ]
    pixels = np.array([plane.T for _, _, plane in frames])
    binary = kind == "BINARY"
    dataset = item(
        SpecificCharacterSet="ISO_IR 192",
        SOPClassUID="1.2.840.10008.5.1.4.1.1.66.7"
        if kind == "LABELMAP"
        else uid.SegmentationStorage,
        SOPInstanceUID="1.2.3.6",
        Modality="SEG",
        PatientName="Secretname^Someone",
        SamplesPerPixel=1,
        PhotometricInterpretation="MONOCHROME2",
        NumberOfFrames=len(frames),
        Rows=pixels.shape[1],
        Columns=pixels.shape[2],
        BitsAllocated=1 if binary else 8 * pixels.itemsize,
        BitsStored=1 if binary else 8 * pixels.itemsize,
        PixelRepresentation=0,
        SegmentationType=kind,
        MaximumFractionalValue=255,
        SegmentSequence=[item(SegmentNumber=n + 1, SegmentLabel=s) for n, s in enumerate(names)],
        SharedFunctionalGroupsSequence=[shared],
        PerFrameFunctionalGroupsSequence=groups,
    )
    stored = np.packbits(pixels.ravel(), bitorder="little") if binary else pixels
    dataset.add_new("PixelData", "OB", stored.tobytes())
    return dataset


def frames_of(masks, scale=1):
    """The planes that are not empty, of the segments from 1 on."""
    return [
        (n + 1, k, np.uint8(mask[..., k] * scale))
        for n, mask in enumerate(masks)
        for k in np.flatnonzero(mask.any((0, 1)))
    ]
