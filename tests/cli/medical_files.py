"""Structure sets written with pydicom, and a way to import files and see what came of them."""

from dataclasses import dataclass

import h5py
import numpy as np
import pydicom
from layouts import load_fitted, load_stacks, piece
from pydicom import uid


def ring(z, radius=10.0, count=16, x=0.0):
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False) + 0.1
    return np.c_[x + radius * np.cos(turn), 0.7 * radius * np.sin(turn), 0 * turn + z].round(4)


def rings(heights, **shape):
    return [ring(z, **shape) for z in heights]


def item(**elements):
    made = pydicom.Dataset()
    for keyword, value in elements.items():
        setattr(made, keyword, value)
    return made


def image_item(height):
    return item(ReferencedSOPInstanceUID=f"1.2.3.{round(1000 * height) + 10**6}")


def contour_item(points, kind="CLOSED_PLANAR"):
    return item(
        ContourGeometricType=kind,
        NumberOfContourPoints=len(points),
        ContourData=[f"{value:.4f}" for value in np.ravel(points)],
        ContourImageSequence=[image_item(points[0][2])],
    )


def structure_set(structures, images=()):
    """`structures` is {name: contours} or such pairs; `images` lists the heights of the scan."""
    pairs = list(structures.items() if isinstance(structures, dict) else structures)
    series = item(ContourImageSequence=[image_item(z) for z in images])
    study = item(RTReferencedSeriesSequence=[series])
    return item(
        SOPClassUID=uid.RTStructureSetStorage,
        SOPInstanceUID="1.2.3.4",
        Modality="RTSTRUCT",
        PatientName="Secretname^Someone",
        PatientBirthDate="19470312",
        ReferencedFrameOfReferenceSequence=[item(RTReferencedStudySequence=[study])],
        StructureSetROISequence=[
            item(ROINumber=n + 1, ROIName=name, ReferencedFrameOfReferenceUID="1.2.9")
            for n, (name, _) in enumerate(pairs)
        ],
        ROIContourSequence=[
            item(ReferencedROINumber=n + 1, ContourSequence=[contour_item(c) for c in contours])
            for n, (_, contours) in enumerate(pairs)
        ][::-1],
    )


def ct_image():
    return item(SOPClassUID=uid.CTImageStorage, SOPInstanceUID="1.2.3.5", Modality="CT")


def save_dicom(path, dataset, syntax=uid.ImplicitVRLittleEndian, start="preamble"):
    """`start` is where the file begins: at the "preamble", the "meta" group or the "dataset"."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if start == "dataset":
        encoding = {"implicit_vr": syntax.is_implicit_VR, "little_endian": syntax.is_little_endian}
        pydicom.dcmwrite(path, dataset, **encoding)
        return path
    dataset.file_meta = pydicom.dataset.FileMetaDataset(item(TransferSyntaxUID=syntax))
    pydicom.dcmwrite(path, dataset, enforce_file_format=True)
    path.write_bytes(path.read_bytes()[132 if start == "meta" else 0 :])
    return path


@dataclass
class Imported:
    """Only `said` is filled if no output was written. All but `attributes` go by stack name."""

    said: str
    stacks: dict = None
    parts: dict = None
    thickness: dict = None
    sources: dict = None
    attributes: dict = None
    doubts: dict = None  # of the stacks that have one
    warned: set = None


def run_import(stackloft, folder, *arguments, **keywords):
    output = folder / "imported.h5"
    output.unlink(missing_ok=True)
    said = stackloft("import", *arguments, "-o", output, **keywords).stderr
    if not output.exists():
        return Imported(said)
    stacks = load_stacks(output)
    with h5py.File(output) as file:
        assert len(stacks) == len(file["names"]), "names are not unique"
        offsets = file["stack_offsets"][()]
        parts = np.array(file.get("contour_parts", np.zeros(offsets[-1], int)))
        thickness = file.get("slice_thickness", np.zeros(len(stacks)))
        return Imported(
            said,
            stacks,
            {name: piece(parts, offsets, s).tolist() for s, name in enumerate(stacks)},
            dict(zip(stacks, thickness, strict=True)),
            dict(zip(stacks, file["sources"].asstr(), strict=True)),
            dict(file.attrs),
            {
                name: doubt.decode()
                for name, doubt in zip(stacks, file.get("doubts", []), strict=False)
                if doubt
            },
            {
                name
                for name, warns in zip(stacks, file.get("doubt_warns", []), strict=False)
                if warns
            },
        )


def import_and_fit(stackloft, folder, *paths):
    found = run_import(stackloft, folder, *paths)
    stackloft("fit", folder / "imported.h5", "-o", folder / "fitted.h5", "--backend", "cpu")
    return found, load_fitted(folder / "fitted.h5")


def assert_same(found, expected, within=0.0):
    assert [len(c) for c in found] == [len(c) for c in expected]
    np.testing.assert_allclose(np.vstack(found), np.vstack(expected), rtol=0, atol=within)
