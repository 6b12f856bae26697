"""Make phantom.dcm: an RT Structure Set of four shapes whose true volumes are known.

Usage: python datasets/phantom.py [FILE]    (needs NumPy, contourpy and pydicom)

It prints, to three digits, each shape's true volume and the sum of its slices' areas times their
thickness.
"""

import sys
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from contourpy import contour_generator
from numpy.typing import NDArray
from pydicom import Dataset, FileMetaDataset, uid

Array = NDArray[np.float64]
Triple = tuple[float, float, float]

SEED = 1
SLICE = 2.0  # mm between the planes of the scan
HEIGHTS = SLICE * np.arange(48, dtype=np.float64)
EDGE = 1.5  # mm between the points of a contour, on average
LEAST_POINTS = 16
GRID = 120  # lines across a structure's box, on which its outlines are found
LAYERS = 40  # that are summed for its true volume


def ellipsoid(points: Array, centre: Triple, radii: Triple) -> Array:
    """Like each shape below, it is negative inside, and about the distance near its surface."""
    level: Array = (np.linalg.norm((points - centre) / radii, axis=-1) - 1) * min(radii)
    return level


def limb(points: Array, start: Triple, end: Triple, radius: float) -> Array:
    along, offsets = np.subtract(end, start), points - start
    share = np.clip(offsets @ along / (along @ along), 0, 1)
    level: Array = np.linalg.norm(offsets - share[..., None] * along, axis=-1) - radius
    return level


def airway(points: Array) -> Array:
    """A trunk that comes in at the top of the scan, and forks twice."""
    limbs = [
        limb(points, (0, 0, 110), (0, 0, 66), 7.5),
        limb(points, (0, 0, 66), (-16, 2, 45), 5.5),
        limb(points, (0, 0, 66), (21, -2, 39), 5.5),
        limb(points, (-16, 2, 45), (-36, 0, 29), 4),
        limb(points, (-16, 2, 45), (-13, 5, 13), 4),
        limb(points, (21, -2, 39), (37, -4, 21), 3.5),
        limb(points, (21, -2, 39), (14, 2, 17), 3.5),
    ]
    level: Array = -np.log(np.exp(-np.array(limbs)).sum(axis=0))  # a union with round joints
    return level


def lesion(points: Array) -> Array:
    return ellipsoid(points, (38, 10, 70), (3, 3, 3))


def bladder_wall(points: Array) -> Array:
    outside = ellipsoid(points, (0, 60, 30), (26, 22, 21))
    return np.maximum(outside, -ellipsoid(points, (0, 60, 30.5), (20, 16, 14.5)))


def kidney(points: Array) -> Array:
    bent = points.copy()
    bent[..., 0] -= 0.009 * (points[..., 2] - 48) ** 2
    return ellipsoid(bent, (-70, 50, 48), (19, 15, 37.5))


@dataclass
class Structure:
    name: str
    shape: Callable[[Array], Array]
    low: Triple  # the corners of a box that holds it
    high: Triple
    every: int = 1  # it is drawn on every n-th slice

    def outlines(self, z: float) -> list[Array]:
        """Each ends with its first point. Holes wind the other way."""
        x, y = np.meshgrid(*np.linspace(self.low[:2], self.high[:2], GRID).T)
        levels = self.shape(np.stack([x, y, np.full_like(x, z)], axis=-1))
        return [np.asarray(line) for line in contour_generator(x, y, levels).lines(0.0)]

    def true_volume(self) -> float:
        thickness = (self.high[2] - self.low[2]) / LAYERS
        heights = self.low[2] + thickness * (np.arange(LAYERS) + 0.5)
        return thickness * area([line for z in heights for line in self.outlines(z)])


STRUCTURES = [
    Structure("Airway", airway, (-41, -10, 8), (42, 10, 95)),
    Structure("Lesion", lesion, (34, 6, 67), (42, 14, 73)),
    Structure("Bladder wall", bladder_wall, (-27, 37, 9), (27, 83, 51)),
    Structure("Kidney", kidney, (-90, 34, 10), (-46, 66, 86), every=3),
]


def area(polygons: list[Array]) -> float:
    """Of them all together, less those that wind the other way."""
    twice = sum(p[:, 0] @ np.roll(p[:, 1], -1) - p[:, 1] @ np.roll(p[:, 0], -1) for p in polygons)
    return abs(float(twice)) / 2


def draw(outline: Array, z: float, random: np.random.Generator) -> Array:
    """Points at uneven steps from a random start, rounded as a planning system rounds them."""
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(outline, axis=0), axis=1))]
    count = max(round(along[-1] / EDGE), LEAST_POINTS)
    steps = np.arange(count) + random.uniform(-0.25, 0.25, count)
    places = (steps / count + random.uniform()) % 1 * along[-1]
    x, y = (np.interp(places, along, outline[:, axis]) for axis in (0, 1))
    return np.column_stack([x, y, np.full(count, z)]).round(2)


def item(**elements: object) -> Dataset:
    made = Dataset()
    for keyword, value in elements.items():
        setattr(made, keyword, value)
    return made


def identifier(of: str) -> str:
    """The same in every run. DICOM keeps the root 2.25 for UUIDs."""
    return f"2.25.{uuid.uuid5(uuid.NAMESPACE_OID, f'stackloft phantom {of}').int}"


def image(z: float) -> Dataset:
    return item(
        ReferencedSOPClassUID=uid.CTImageStorage, ReferencedSOPInstanceUID=identifier(f"image {z}")
    )


def contour(points: Array) -> Dataset:
    return item(
        ContourImageSequence=[image(points[0, 2])],
        ContourGeometricType="CLOSED_PLANAR",
        NumberOfContourPoints=len(points),
        ContourData=[f"{value + 0:g}" for value in points.ravel()],
    )


def structure_set(drawn: dict[str, list[Array]]) -> Dataset:
    """It describes no person: the attributes of one that DICOM requires are empty."""
    frame = identifier("frame")
    series = item(
        SeriesInstanceUID=identifier("scan"), ContourImageSequence=[image(z) for z in HEIGHTS]
    )
    study = item(
        ReferencedSOPClassUID="1.2.840.10008.3.1.2.3.1",
        ReferencedSOPInstanceUID=identifier("study"),
        RTReferencedSeriesSequence=[series],
    )
    empty = """PatientName PatientID PatientBirthDate PatientSex ReferringPhysicianName
        OperatorsName StudyDate StudyTime StudyID AccessionNumber SeriesNumber Manufacturer
        StructureSetDate StructureSetTime PositionReferenceIndicator"""
    numbered = list(enumerate(drawn, start=1))
    made = item(
        **dict.fromkeys(empty.split(), ""),
        SOPClassUID=uid.RTStructureSetStorage,
        SOPInstanceUID=identifier("structures"),
        StudyInstanceUID=identifier("study"),
        SeriesInstanceUID=identifier("series"),
        FrameOfReferenceUID=frame,
        Modality="RTSTRUCT",
        StructureSetLabel="Phantom",
        ReferencedFrameOfReferenceSequence=[
            item(FrameOfReferenceUID=frame, RTReferencedStudySequence=[study])
        ],
        StructureSetROISequence=[
            item(
                ROINumber=number,
                ROIName=name,
                ReferencedFrameOfReferenceUID=frame,
                ROIGenerationAlgorithm="AUTOMATIC",
            )
            for number, name in numbered
        ],
        ROIContourSequence=[
            item(ReferencedROINumber=number, ContourSequence=[contour(c) for c in drawn[name]])
            for number, name in numbered
        ],
        RTROIObservationsSequence=[
            item(
                ObservationNumber=number,
                ReferencedROINumber=number,
                RTROIInterpretedType="ORGAN",
                ROIInterpreter="",
            )
            for number, _ in numbered
        ],
    )
    made.file_meta = FileMetaDataset(item(TransferSyntaxUID=uid.ImplicitVRLittleEndian))
    return made


def main(path: Path) -> None:
    random = np.random.default_rng(SEED)
    drawn = {}
    print("structure,true volume,sum of slabs")
    for one in STRUCTURES:
        heights = [z for z in HEIGHTS[:: one.every] if one.low[2] < z < one.high[2]]
        drawn[one.name] = [draw(line, z, random) for z in heights for line in one.outlines(z)]
        volumes = one.true_volume(), SLICE * area(drawn[one.name])
        print(one.name, *(f"{float(f'{volume:.3g}'):g}" for volume in volumes), sep=",")
    structure_set(drawn).save_as(path, enforce_file_format=True)


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else Path(__file__).with_suffix(".dcm"))
