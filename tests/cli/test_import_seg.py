"""Importing DICOM segmentations."""

import gzip

import numpy as np
import pytest
from frame_codecs import CODECS, save_compressed
from label_files import LABELS, OBLIQUE, assert_voxels, frames_of, segmentation
from medical_files import item, run_import, save_dicom
from pydicom import uid

MASKS = [LABELS == 1, LABELS > 0]  # they overlap
PLANE = np.uint8(LABELS[..., 0])


@pytest.fixture
def load(stackloft, tmp_path):
    def run(dataset, *options, expect=0):
        path = save_dicom(tmp_path / "s.dcm", dataset, uid.ExplicitVRLittleEndian)
        return run_import(stackloft, tmp_path, path, *options, expect=expect)

    return run


def label_map_frames(labels):
    return [(0, k, labels[..., k]) for k in np.flatnonzero(labels.any((0, 1)))]


def test_overlapping_segments_with_frames_left_out_and_shuffled(load, tmp_path):
    frames = frames_of(MASKS)
    frames = [frames[n] for n in np.random.default_rng(0).permutation(len(frames))]
    dataset = segmentation(frames, names=["Cœur", "all", "never drawn"])
    found = load(dataset)
    assert list(found.stacks) == ["s/Cœur", "s/all"]
    for name, mask in zip(found.stacks, MASKS, strict=True):
        assert_voxels(found.stacks[name], mask, OBLIQUE)
        assert len(set(found.parts[name])) == 2
        assert found.thickness[name] == pytest.approx(2.5)
    assert not found.doubts
    assert "1 empty structure" in found.said
    assert b"Secretname" not in (tmp_path / "imported.h5").read_bytes() + found.said.encode()
    assert list(load(dataset, "--roi", "ALL").stacks) == ["s/all"]
    assert list(load(dataset, "--roi", "1").stacks) == ["s/Cœur"]


def test_every_kind_and_compression_gives_the_same_voxels(stackloft, tmp_path):
    masks = [LABELS == 1, LABELS == 2]
    kinds = {
        "binary": ("BINARY", frames_of(masks)),
        "fractional": ("FRACTIONAL", frames_of(masks, 255)),
        "map": ("LABELMAP", label_map_frames(LABELS)),
        "wide map": ("LABELMAP", label_map_frames(np.uint16(LABELS))),
    }
    folder = tmp_path / "in"
    plain = [uid.ImplicitVRLittleEndian, uid.DeflatedExplicitVRLittleEndian]
    for name, (kind, frames) in kinds.items():
        for syntax in plain:
            path = save_dicom(folder / f"{name} {syntax}", segmentation(frames, kind), syntax)
            (folder / f"{path.name} zipped.dcm.gz").write_bytes(gzip.compress(path.read_bytes()))
        for syntax in CODECS:
            save_compressed(folder / f"{name} {syntax}", segmentation(frames, kind), frames, syntax)
        for syntax in (uid.JPEG2000Lossless, uid.JPEGLosslessSV1):
            path = folder / f"{name} {syntax} in pieces"
            save_compressed(path, segmentation(frames, kind), frames, syntax, fragments=3)
    padded = segmentation(frames_of(masks))
    planes = [np.packbits(p.T.ravel(), bitorder="little") for _, _, p in frames_of(masks)]
    padded.PixelData = np.array(planes).tobytes()
    save_dicom(folder / "each frame from a byte", padded)
    found = run_import(stackloft, tmp_path, folder)
    assert len(found.stacks) == 2 * len(list(folder.iterdir()))
    assert not found.doubts
    for name, stack in found.stacks.items():
        assert_voxels(stack, masks[name.endswith("/two")], OBLIQUE)


@pytest.mark.parametrize(("kind", "warns"), [("PROBABILITY", False), ("OCCUPANCY", True)])
def test_fractions_count_from_a_half(load, kind, warns):
    fractions = np.choose(LABELS, np.uint8([0, 100, 99]))
    dataset = segmentation(frames_of([fractions]), "FRACTIONAL", ["a"])
    dataset.MaximumFractionalValue, dataset.SegmentationFractionalType = 200, kind
    found = load(dataset)
    assert_voxels(found.stacks["s/a"], LABELS == 1, OBLIQUE)
    assert "a half or more" in found.doubts["s/a"]
    assert ("s/a" in found.warned) == warns


def test_the_background_of_a_label_map(load):
    labels = np.choose(LABELS, np.uint8([9, 0, 3]))
    dataset = segmentation(label_map_frames(labels), "LABELMAP", ["zero", "nothing"])
    dataset.SegmentSequence[0].SegmentNumber, dataset.SegmentSequence[1].SegmentNumber = 0, 9
    dataset.add_new("PixelPaddingValue", "US", 9)
    found = load(dataset)
    assert list(found.stacks) == ["s/zero", "s/label 3"]
    assert_voxels(found.stacks["s/zero"], LABELS == 1, OBLIQUE)


SPACINGS = {  # planes, in steps of 2.5 mm; spacing and thickness; parts, thickness, and a warning
    "stated": ([0, 1, 3], 2.5, 5, (2, 2.5, False)),
    "from the frames": ([0, 1, 40], None, 1, (2, 2.5, False)),
    "slices overlap": ([0, 1, 2], None, 5, (1, 2.5, False)),
    "stated wrongly": ([0, 1, 2], 1, 1, (1, 2.5, False)),
    "one frame": ([0], None, 4, (1, 4, False)),
    "one frame, nothing stated": ([0], None, None, (1, 1, True)),
    "two far apart": ([0, 12], None, 2.5, (2, 2.5, False)),
    "two near": ([0, 2], None, 2.5, (2, 2.5, True)),
    "spaced, or left out": ([0, 2, 4], None, 2.5, (1, 5, True)),
    "every second": ([0, 2, 4, 6], 2.5, 2.5, (4, 2.5, True)),
    "thicker further on": ([0, 1, 2, 4.4, 6.8, 9.2], 2.5, 2.5, (1, 2.5, False)),
    "a plane twice": ([0, 1, 1], 2.5, 2.5, (1, 2.5, True)),
}


def test_spacing_and_gaps(stackloft, tmp_path):
    for case, (planes, spacing, thickness, _) in SPACINGS.items():
        frames = [(1, k, PLANE) for k in planes]
        stated = {"SpacingBetweenSlices": spacing, "SliceThickness": thickness}
        save_dicom(tmp_path / "in" / case, segmentation(frames, names=["a"], **stated))
    found = run_import(stackloft, tmp_path, tmp_path / "in")
    seen = {
        name[:-2]: (
            len(set(found.parts[name])),
            round(found.thickness[name], 5),
            name in found.warned,
        )
        for name in found.stacks
    }
    assert seen == {case: row[3] for case, row in SPACINGS.items()}


def test_times_are_kept_apart(load):
    dataset = segmentation([(1, 0, PLANE), (1, 0, PLANE)], names=["a"])
    for time, group in enumerate(dataset.PerFrameFunctionalGroupsSequence):
        group.FrameContentSequence = [item(TemporalPositionIndex=time + 1)]
    assert list(load(dataset).stacks) == ["s/time 1/a", "s/time 2/a"]


def test_a_bad_segment_fails_alone(load):
    dataset = segmentation(frames_of(MASKS))
    turned = item(ImageOrientationPatient=[0, 1, 0, 1, 0, 0])
    dataset.PerFrameFunctionalGroupsSequence[0].PlaneOrientationSequence = [turned]
    found = load(dataset, expect=3)
    assert list(found.stacks) == ["s/two"]
    assert "'one': frames" in found.said
    assert "differ in orientation" in found.said


def test_what_cannot_be_read_is_named(stackloft, tmp_path):
    folder, frames = tmp_path / "in", frames_of(MASKS)
    changes = {
        "cut short": {"PixelData": b"\0\0"},
        "the limits are": {"Rows": 65535, "Columns": 65535},
        "has no position": {"PerFrameFunctionalGroupsSequence": []},
        "segmentation of surfaces": {"SOPClassUID": uid.SurfaceSegmentationStorage},
    }
    for n, values in enumerate(changes.values()):
        dataset = segmentation(frames)
        dataset.update(item(**values))
        save_dicom(folder / str(n), dataset)
    causes = [*changes, "which is not read; save it uncompressed", *["is damaged"] * len(CODECS)]
    save_compressed(folder / "4", segmentation(frames), frames, uid.MPEG2MPML, lambda *_: b"ab")
    for n, (syntax, encode) in enumerate(CODECS.items(), 5):
        smaller = [(number, k, plane[:4]) for number, k, plane in frames]
        save_compressed(folder / str(n), segmentation(frames), smaller, syntax, encode)
    lines = run_import(stackloft, tmp_path, folder, expect=1).said.splitlines()
    for n, cause in enumerate(causes):
        assert any(f"in/{n}: " in line and cause in line for line in lines), cause


@pytest.mark.filterwarnings("ignore")
def test_files_that_highdicom_writes(stackloft, tmp_path):
    highdicom = pytest.importorskip("highdicom")
    from pydicom.sr.codedict import codes

    image = item(
        **dict.fromkeys(["PatientID", "PatientName", "PatientBirthDate", "PatientSex"], ""),
        **dict.fromkeys(["AccessionNumber", "StudyID", "StudyDate", "StudyTime"], ""),
        **dict.fromkeys(["StudyInstanceUID", "SeriesInstanceUID", "SOPInstanceUID"], "1.2.3"),
        SOPClassUID=uid.CTImageStorage,
        Modality="CT",
        FrameOfReferenceUID="1.2.9",
        Rows=4,
        Columns=4,
        PixelSpacing=[1, 1],
        SliceThickness=1,
        ImagePositionPatient=[0, 0, 0],
        ImageOrientationPatient=[1, 0, 0, 0, 1, 0],
    )
    labels = np.pad(LABELS, [(0, 29), (0, 31), (0, 0)])
    volume = highdicom.Volume(labels.T.copy(), OBLIQUE[:, [2, 1, 0, 3]], "PATIENT", "1.2.9")
    segments = [
        highdicom.seg.SegmentDescription(n, str(n), codes.SCT.Tissue, codes.SCT.Tissue, "MANUAL")
        for n in (1, 2)
    ]
    ways = [(kind, uid.ExplicitVRLittleEndian) for kind in ("BINARY", "FRACTIONAL", "LABELMAP")]
    ways += [
        (k, s) for k in ("FRACTIONAL", "LABELMAP") for s in (uid.RLELossless, uid.JPEGLSLossless)
    ]
    (tmp_path / "in").mkdir()
    for kind, syntax in ways:
        made = highdicom.seg.Segmentation(
            [image], volume, kind, segments, "1.2.4", 1, "1.2.5", 1, "a", "b", "c", "d",
            transfer_syntax_uid=syntax,
        )  # fmt: skip
        made.save_as(tmp_path / "in" / f"{kind} {syntax}")
    found = run_import(stackloft, tmp_path, tmp_path / "in")
    assert len(found.stacks) == 2 * len(ways)
    assert not found.doubts
    for name, stack in found.stacks.items():
        assert_voxels(stack, labels == int(name[-1]), OBLIQUE)
