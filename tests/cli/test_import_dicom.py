"""Importing RT Structure Sets."""

import struct

import numpy as np
import pytest
import shapely
from medical_files import (
    assert_same,
    contour_item,
    ct_image,
    import_and_fit,
    item,
    ring,
    rings,
    run_import,
    save_dicom,
    structure_set,
)
from pydicom import uid
from pydicom.dataelem import RawDataElement
from pydicom.tag import Tag
from scipy.spatial.transform import Rotation

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TUBE = rings([0, 3, 6])
PLAIN = [uid.ImplicitVRLittleEndian, uid.ExplicitVRLittleEndian, uid.ExplicitVRBigEndian]


@pytest.fixture
def load(stackloft, tmp_path):
    def run(dataset, *options, expect=0, **saving):
        path = save_dicom(tmp_path / "rs.dcm", dataset, **saving)
        return run_import(stackloft, tmp_path, path, *options, expect=expect)

    return run


def set_bytes(dataset, keyword, kind, value):
    value += b" " * (len(value) % 2)
    dataset[keyword] = RawDataElement(Tag(keyword), kind, len(value), value, 0, True, True)
    dataset.set_original_encoding(True, True, dataset._character_set)


def test_every_transfer_syntax_with_and_without_a_preamble(stackloft, tmp_path):
    ways = [(syntax, "preamble") for syntax in uid.AllTransferSyntaxes]
    ways += [(syntax, start) for syntax in PLAIN for start in ("meta", "dataset")]
    for syntax, start in ways:
        save_dicom(tmp_path / "in" / f"{start}.{syntax}", structure_set({"a": TUBE}), syntax, start)
    found = run_import(stackloft, tmp_path, tmp_path / "in")
    assert set(found.stacks) == {f"{start}.{syntax}/a" for syntax, start in ways}
    for stack in found.stacks.values():
        assert_same(stack, TUBE)


def test_a_wrongly_declared_syntax(stackloft, tmp_path):
    path = save_dicom(tmp_path / "rs", structure_set({"a": TUBE}), uid.ExplicitVRLittleEndian)
    path.write_bytes(
        path.read_bytes().replace(b"1.2.840.10008.1.2.1\0", b"1.2.840.10008.1.2\0\0\0")
    )
    assert_same(run_import(stackloft, tmp_path, path).stacks["rs/a"], TUBE)


SINGLE_BYTE = {
    100: "Rückenmark",
    101: "Płuco",
    109: "Ġewwa",
    110: "Plaušas",
    144: "Сердце",
    127: "قلب",
    126: "Καρδιά",
    138: "לב",
    148: "Akciğer",
    166: "หัวใจ",
    13: "ｼﾝｿﾞｳ",
}
NAMES = [
    *((f"ISO_IR {number}", name) for number, name in SINGLE_BYTE.items()),
    *((["", f"ISO 2022 IR {number}"], f"PTV {name}") for number, name in SINGLE_BYTE.items()),
    (["ISO 2022 IR 100", "ISO 2022 IR 144"], "Rücken Сердце"),
    (["", "ISO 2022 IR 87"], "PTV 心臓 本"),
    (["ISO 2022 IR 13", "ISO 2022 IR 87"], "ｼﾝｿﾞｳ心臓"),
    (["", "ISO 2022 IR 87", "ISO 2022 IR 159"], "心鷗"),
    (["", "ISO 2022 IR 149"], "PTV 심장"),
    (["", "ISO 2022 IR 58"], "PTV 心脏"),
    ("GB18030", "心脏𠀀"),
    ("GBK", "心臟"),
    ("ISO_IR 192", "Cœur 心"),
]


def test_every_character_set(stackloft, tmp_path):
    for n, (terms, name) in enumerate(NAMES):
        dataset = structure_set({name: TUBE})
        dataset.SpecificCharacterSet = terms
        save_dicom(tmp_path / "in" / str(n), dataset, uid.ExplicitVRLittleEndian)
    found = run_import(stackloft, tmp_path, tmp_path / "in")
    assert list(found.stacks) == [f"{n}/{name}" for n, (_, name) in enumerate(NAMES)]
    assert "note" not in found.said


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_name_in_an_undeclared_set_is_read_with_a_note(load, encoding):
    found = load(structure_set({"Cœur".encode(encoding): TUBE}))
    assert list(found.stacks) == ["rs/Cœur"]
    assert "not valid in the file's character set" in found.said


@pytest.mark.parametrize("syntax", [*PLAIN, uid.DeflatedExplicitVRLittleEndian])
def test_contour_data_over_64_kib(load, tmp_path, syntax):
    big = rings([0, 3], count=4000)
    assert_same(load(structure_set({"a": big}), syntax=syntax).stacks["rs/a"], big)
    if syntax == uid.ExplicitVRLittleEndian:
        assert b"\x06\x30\x50\x00UN" in (tmp_path / "rs.dcm").read_bytes()


@pytest.mark.parametrize("ending", [b"", b"\xfe\xff\xdd\xe0\0\0\0\0"])
def test_a_whole_sequence_as_unknown(stackloft, tmp_path, ending):
    tag = b"\x06\x30\x39\x00"
    head, tail = (
        save_dicom(tmp_path / "rs", structure_set({"a": TUBE}), syntax).read_bytes().split(tag)[i]
        for i, syntax in enumerate([uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian])
    )
    length = b"\xff" * 4 if ending else tail[:4]
    (tmp_path / "rs").write_bytes(head + tag + b"UN\0\0" + length + tail[4:] + ending)
    assert_same(run_import(stackloft, tmp_path, tmp_path / "rs").stacks["rs/a"], TUBE)


def test_long_decimal_strings_keep_every_bit(load):
    points = ring(0) * np.pi + 1e-7
    dataset = structure_set({"a": [points]})
    text = "\\".join(f" {v:+.30f}" if i % 2 else f"{v:.17E} " for i, v in enumerate(points.flat))
    set_bytes(dataset.ROIContourSequence[0].ContourSequence[0], "ContourData", "DS", text.encode())
    assert_same(load(dataset).stacks["rs/a"], [points])


def test_what_is_skipped_is_counted(stackloft, tmp_path):
    dataset = structure_set({"empty": [], "marker": [], "wire": [], "ring": []})
    xor, wire, marker, _ = dataset.ROIContourSequence
    nested = TUBE + rings([0, 3, 6], radius=4)
    xor.ContourSequence = [contour_item(c, "CLOSEDPLANAR_XOR") for c in nested]
    wire.ContourSequence = [contour_item(ring(0), k) for k in ("OPEN_PLANAR", "OPEN_NONPLANAR")]
    marker.ContourSequence = [contour_item([[1, 2, 3]], "POINT")]
    save_dicom(tmp_path / "in/rs.dcm", dataset)
    for start in ("preamble", "dataset"):
        save_dicom(tmp_path / "in" / start, ct_image(), start=start)
    found = run_import(stackloft, tmp_path, tmp_path / "in")
    assert list(found.stacks) == ["rs/ring"]
    assert_same(found.stacks["rs/ring"], nested)
    assert "1 point, 2 open contours, 1 empty structure, 2 images or other DICOM" in found.said


def test_xor_contours_that_cross(load):
    crossing = [ring(3), ring(3, x=8), ring(3, radius=1, x=4)]
    dataset = structure_set({"a": []})
    kept = [ring(0), ring(0, radius=4), ring(6)]
    contours = [contour_item(c, "CLOSEDPLANAR_XOR") for c in crossing + kept]
    dataset.ROIContourSequence[0].ContourSequence = contours
    found = load(dataset)
    assert "XOR contours of 'a' cross" in found.said
    assert_same(found.stacks["rs/a"][:3], kept)
    assert {z for contour in found.stacks["rs/a"][3:] for z in contour[:, 2]} == {3}
    a, b, c = (shapely.Polygon(contour[:, :2]) for contour in crossing)
    areas = sorted(shapely.Polygon(contour[:, :2]).area for contour in found.stacks["rs/a"][3:])
    assert areas == pytest.approx(sorted([(a - b).area, (b - a).area, c.area]))


def test_what_is_recorded_and_what_is_not(load, tmp_path):
    found = load(structure_set([("a", TUBE), ("a", TUBE), ("", TUBE), ("a (2)", TUBE)]))
    assert list(found.stacks) == ["rs/a", "rs/a (2)", "rs/ROI 3", "rs/a (2) (2)"]
    assert found.sources["rs/a (2)"] == f"{tmp_path / 'rs.dcm'}: ROI 2"
    wanted = {"units": "mm", "tolerance": 0.5, "caps": "slab", "axes": "LPS"}
    assert wanted.items() <= found.attributes.items()
    everything = (tmp_path / "imported.h5").read_bytes() + found.said.encode()
    assert b"Secretname" not in everything
    assert b"19470312" not in everything


def test_ras_axes(load):
    found = load(structure_set({"a": TUBE}), "--axes", "ras")
    assert_same(found.stacks["rs/a"], [c * [-1, -1, 1] for c in TUBE])
    assert found.attributes["axes"] == "RAS"


def test_choosing_structures(load):
    dataset = structure_set(dict.fromkeys(["Lung L", "LUNG_R", "Heart", "PTV [60]", "rs"], TUBE))
    found = load(dataset, "--roi", "lung*", "--roi", "PTV [60]", "--roi", "liver")
    assert list(found.stacks) == ["rs/Lung L", "rs/LUNG_R", "rs/PTV [60]"]
    assert "--roi 'liver' matches nothing" in found.said
    assert "2 structures not chosen" in found.said
    assert list(load(dataset, "--roi", "rs/h*", "--roi", "rs*").stacks) == ["rs/Heart", "rs/rs"]
    assert load(dataset, "--roi", "liver", expect=1).stacks is None


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"1\\2\\3\\4", "it has 4 values for 16 points"),
        (b"1\\2\\3\\4\\5\\6", "it has 6 values for 16 points"),
        (b"1\\2\\nan", "value 2 is not a finite number"),
        (b"1\\\\3", "value 1 is not a finite number"),
    ],
)
def test_a_bad_structure_fails_alone(load, data, cause):
    dataset = structure_set({"good": TUBE, "bad": TUBE})
    set_bytes(dataset.ROIContourSequence[0].ContourSequence[1], "ContourData", "DS", data)
    found = load(dataset, expect=3)
    assert list(found.stacks) == ["rs/good"]
    assert f"rs.dcm: 'bad': contour 1: {cause}" in found.said


@pytest.mark.parametrize("syntax", [*PLAIN[:2], uid.DeflatedExplicitVRLittleEndian])
@pytest.mark.parametrize("delimited", [False, True])
def test_a_file_cut_anywhere_fails_or_is_whole(stackloft, tmp_path, syntax, delimited):
    small = rings([0, 3], count=3)
    dataset = structure_set({"a": small, "b": small})
    for element in dataset.iterall():
        if element.VR == "SQ":
            element.is_undefined_length = delimited
            for each in element.value:
                each.is_undefined_length_sequence_item = delimited
    whole = save_dicom(tmp_path / "in/whole.dcm", dataset, syntax).read_bytes()
    for length in range(0, len(whole), 2):
        (tmp_path / f"in/{length}.dcm").write_bytes(whole[:length])
    found = run_import(stackloft, tmp_path, tmp_path / "in", expect=3)
    for length in range(0, len(whole), 2):
        if f"/{length}.dcm: " not in found.said:
            assert_same(found.stacks[f"{length}/a"] + found.stacks[f"{length}/b"], small * 2)
    assert "Secretname" not in found.said


def test_endless_nesting_is_refused(stackloft, tmp_path):
    path = save_dicom(tmp_path / "rs", structure_set({"a": TUBE}))
    level = struct.pack("<HHiHHi", 0x3006, 0x0080, -1, 0xFFFE, 0xE000, -1)
    path.write_bytes(path.read_bytes() + level * 100_000)
    assert "nested too deeply" in run_import(stackloft, tmp_path, path, expect=1).said


SCAN = np.arange(30) * 3.0
MIXED = np.r_[0:20:2.0, 20:60:5.0]
SHUFFLED = np.random.default_rng(1).permutation(SCAN)
TWO = [0, 3, 6, 18, 21, 24]
GAPS = {  # the structure's heights, another's, the images, and the parts
    "shown by another": (TWO, SCAN, [], [0, 0, 0, 1, 1, 1]),
    "shown by the images": (TWO, [], SCAN[::-1], [0, 0, 0, 1, 1, 1]),
    "shown by images in no order": (TWO, [], SHUFFLED, [0, 0, 0, 1, 1, 1]),
    "not shown": (TWO, [], [], [0] * 6),
    "the scan has the gap too": (TWO, TWO, TWO, [0] * 6),
    "one plane missing": ([0, 3, 9, 12], SCAN, SCAN, [0, 0, 1, 1]),
    "a lone plane between": ([0, 3, 6, 15, 24, 27], SCAN, SCAN, [0, 0, 0, 1, 2, 2]),
    "two lone planes": ([6, 30], [], SCAN, [0, 1]),
    "any order": ([24, 0, 21, 3, 0], SCAN, [], [1, 0, 1, 0, 0]),
    "every second slice": (SCAN[::2], SCAN, SCAN, [0] * 15),
    "every few slices": ([0, 6, 15, 21, 33, 39], SCAN, SCAN, [0] * 6),
    "dense, then sparse": ([0, 3, 6, 9, 12, 18, 24, 30], SCAN, SCAN, [0] * 8),
    "sparse, in two parts": ([0, 6, 12, 48, 54, 60], SCAN, SCAN, [0, 0, 0, 1, 1, 1]),
    "far apart, evenly": ([0, 30, 60], SCAN, SCAN, [0, 1, 2]),
    "mixed spacing": (MIXED, MIXED, MIXED, [0] * 18),
    "mixed spacing, alone": (MIXED, [], [], [0] * 18),
    "mixed spacing with a gap": (np.delete(MIXED, 13), MIXED, [], [0] * 13 + [1] * 4),
    "another on a finer grid": (SCAN[:6], np.arange(4.0, 9), [], [0] * 6),
    "another rounded otherwise": ([0.25, 3.25], [0.3, 3.2], [], [0, 0]),
}


def test_parts(stackloft, tmp_path):
    for case, (own, other, images, _) in GAPS.items():
        dataset = structure_set({"a": rings(own), "b": rings(other, radius=50)}, images)
        save_dicom(tmp_path / "in" / case, dataset)
    found = run_import(stackloft, tmp_path, tmp_path / "in", "--roi", "a")
    assert {case: found.parts[f"{case}/a"] for case in GAPS} == {c: g[3] for c, g in GAPS.items()}
    assert "not shown: 'a': it is lofted across gaps (1, up to 12 mm)" in found.said
    assert "every second slice: 'a': it is lofted" in found.said
    assert "mixed spacing" not in found.said
    for case in ("a lone plane between", "two lone planes"):
        assert found.thickness[f"{case}/a"] == pytest.approx(3)

    split = run_import(stackloft, tmp_path, tmp_path / "in", "--gaps", "split").parts
    assert split["not shown/a"] == [0, 0, 0, 1, 1, 1]
    assert split["every second slice/a"] == list(range(15))
    assert not any(split["mixed spacing, alone/a"])
    joined = run_import(stackloft, tmp_path, tmp_path / "in", "--gaps", "join").parts
    assert not any(map(any, joined.values()))


@pytest.mark.parametrize("axes", ["lps", "ras"])
@pytest.mark.parametrize("degrees", [2, 40, 90])
def test_parts_on_oblique_planes(load, degrees, axes):
    turn = Rotation.from_euler("xz", [degrees, 30], degrees=True)
    stacks = {"b": rings(SCAN, radius=90), "a": rings(TWO, x=60), "lone": rings([9], radius=1)}
    dataset = structure_set({n: [turn.apply(c).round(2) for c in s] for n, s in stacks.items()})
    found = load(dataset, "--axes", axes)
    assert found.parts == {"rs/b": [0] * 30, "rs/a": [0, 0, 0, 1, 1, 1], "rs/lone": [0]}
    assert found.thickness["rs/lone"] == pytest.approx(3, abs=0.02)


def test_planes_of_another_frame_of_reference_show_nothing(load):
    dataset = structure_set({"a": rings(TWO), "b": rings(SCAN)})
    dataset.StructureSetROISequence[1].ReferencedFrameOfReferenceUID = "1.2.10"
    assert load(dataset).parts["rs/a"] == [0] * 6


def test_stated_planes_and_slabs(load):
    dataset = structure_set({"slab": rings([0]), "grid": rings([0, 4, 8])})
    grid, slab = dataset.ROIContourSequence
    grid.SourcePixelPlanesCharacteristicsSequence = [item(SpacingBetweenSlices=2)]
    slab.ContourSequence[0].ContourSlabThickness = 2.5
    found = load(dataset)
    assert found.parts["rs/grid"] == [0, 1, 2]
    assert found.thickness == {"rs/slab": 2.5, "rs/grid": 2}


def test_a_plain_fit_gives_the_volume_of_the_slices(stackloft, tmp_path):
    heights = {"scan": SCAN, "two parts": TWO, "lone": [9], "two lone": [9, 30], "xor": SCAN[:3]}
    structures = {name: rings(zs, count=64) for name, zs in heights.items()}
    structures["xor"] += rings(SCAN[:3], count=64, x=8)
    dataset = structure_set(structures)
    for contour in dataset.ROIContourSequence[0].ContourSequence:
        contour.ContourGeometricType = "CLOSEDPLANAR_XOR"
    fitted = import_and_fit(stackloft, tmp_path, save_dicom(tmp_path / "rs.dcm", dataset))[1]
    a, b = (shapely.Polygon(ring(0, count=64, x=x)[:, :2]) for x in (0, 8))
    for name, zs in heights.items():
        area = (a ^ b).area if name == "xor" else a.area
        assert fitted[f"rs/{name}"].volume == pytest.approx(3 * len(zs) * area, rel=0.02), name
