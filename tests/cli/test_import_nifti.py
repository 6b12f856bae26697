"""Importing label volumes."""

import gzip
import struct

import nibabel
import numpy as np
import pytest
import shapely
from medical_files import assert_same, import_and_fit, run_import
from scipy import ndimage
from scipy.spatial.transform import Rotation

LPS = np.array([-1, -1, 1])
AFFINE = np.array([[2, 0, 0, -10], [0, 1.5, 0, 20], [0, 0, 3, 5], [0, 0, 0, 1]])
BLOCKS = np.zeros((12, 10, 6), np.uint8)
BLOCKS[1:5, 2:8, 1:4], BLOCKS[5:, :3, 2:] = 1, 7


def save(path, data, affine=AFFINE, kind=nibabel.Nifti1Image, order="<", **fields):
    image = kind(data, affine, kind.header_class(endianness=order), dtype=data.dtype)
    for name, value in fields.items():
        image.header[name] = value
    path.parent.mkdir(exist_ok=True)
    image.to_filename(path)
    return path


def patch(path, offset, layout, *values):
    data = bytearray(path.read_bytes())
    struct.pack_into(layout, data, offset, *values)
    path.write_bytes(data)
    return path


@pytest.fixture
def load(stackloft, tmp_path):
    return lambda *arguments, **keywords: run_import(stackloft, tmp_path, *arguments, **keywords)


def regions(contours, affine):
    """For each plane of voxels, the outlines as polygons in voxel indices."""
    planes = {}
    for contour in contours:
        ijk = nibabel.affines.apply_affine(np.linalg.inv(affine), contour * LPS)
        assert np.abs(ijk[:, 2] - round(ijk[0, 2])).max() < 1e-4
        planes.setdefault(round(ijk[0, 2]), []).append(shapely.Polygon(ijk[:, :2]))
    return planes


def assert_outlines(contours, mask, affine=AFFINE):
    """They are simple, apart, and hold exactly the voxels' centres and their area."""
    planes = regions(contours, affine)
    assert sorted(planes) == np.flatnonzero(mask.any((0, 1))).tolist()
    for k, polygons in planes.items():
        assert shapely.MultiLineString([p.exterior.coords for p in polygons]).is_simple
        region = shapely.Polygon()
        for polygon in polygons:
            region ^= polygon
        assert region.area == pytest.approx(mask[..., k].sum(), rel=1e-5)
        assert (shapely.contains_xy(region, *np.indices(mask.shape[:2])) == mask[..., k]).all()


@pytest.mark.parametrize("share", [0.03, 0.3, 0.6, 0.9])
def test_outlines_and_parts_of_random_voxels(load, tmp_path, share):
    random = np.random.default_rng(int(100 * share))
    data = (random.random((17, 15, 6)) < share) * np.uint8(1)
    data[data == 0] = 2 * (random.random((data == 0).sum()) < 0.1)
    found = load(save(tmp_path / "v.nii", data))
    for value in (1, 2):
        name = f"v/label {value}"
        assert_outlines(found.stacks[name], data == value)
        pieces, count = ndimage.label(data == value, np.ones((3, 3, 3)))
        pairs = set()
        for contour, part in zip(found.stacks[name], found.parts[name], strict=True):
            i, j, k = nibabel.affines.apply_affine(np.linalg.inv(AFFINE), contour[0] * LPS)
            pairs.add((part, pieces[round(i), int(np.ceil(j)), round(k)]))
        assert len(pairs) == len(set(found.parts[name])) == count
        assert found.thickness[name] == 3


def test_parts_that_do_not_touch(load, tmp_path):
    data = np.zeros((12, 5, 6), np.uint8)
    data[:3, :3, :2] = data[6:9, :3, 2] = data[6:9, :3, 4:] = 1
    path = save(tmp_path / "v.nii", data)
    assert load(path).parts == {"v/label 1": [0, 0, 1, 2, 2]}
    assert load(path, "--gaps", "join").parts == {"v/label 1": [0] * 5}


@pytest.mark.parametrize("shear", [0, 0.4])
def test_small_and_thin_labels_keep_their_volume_through_a_fit(stackloft, tmp_path, shear):
    data = np.zeros((30, 30, 6), np.uint8)
    line = np.arange(6)
    data[1, 1, 1], data[4:6, 4:6, 1:4], data[8, 2:28, 2:5] = 1, 2, 3
    data[12 + line, 5 + line, 1:3], data[22 + line, 3, line] = 4, 5
    data[20:23, 25:28, 1:4], data[21, 26, 2], data[28, 28, ::2] = 6, 0, 7
    affine = np.eye(4)
    affine[0, 2] = shear
    fitted = import_and_fit(stackloft, tmp_path, save(tmp_path / "v.nii", data, affine))[1]
    volumes = [one.volume for one in fitted.values()]
    assert volumes == pytest.approx(np.bincount(data.flat)[1:].tolist(), rel=0.03)


def test_every_way_of_storing_gives_the_same(load, tmp_path):
    expected = load(save(tmp_path / "v.nii", BLOCKS))
    assert {"units": "mm", "tolerance": 0.5, "axes": "LPS"}.items() <= expected.attributes.items()
    folder = tmp_path / "in"
    for kind in (nibabel.Nifti1Image, nibabel.Nifti2Image):
        for order in "<>":
            for code in "bBhHiIqQfd":
                name = f"{kind.__name__}{order}{code}.nii.gz"
                save(folder / name, BLOCKS.astype(code), kind=kind, order=order)
    save(folder / "nan.nii", np.where(BLOCKS, BLOCKS, np.nan))
    save(folder / "trailing.nii", BLOCKS[..., None, None])
    save(folder / "metres.nii", BLOCKS, np.diag([1e-3] * 3 + [1]) @ AFFINE, xyzt_units=1 + 8)
    save(folder / "microns.nii", BLOCKS, np.diag([1e3] * 3 + [1]) @ AFFINE, xyzt_units=3)
    patch(save(folder / "scaled.nii", BLOCKS * 10 + 20), 112, "<ff", 0.1, -2)
    patch(save(folder / "no slope.nii", BLOCKS), 112, "<ff", 0, 5)
    save(folder / "x.nii.gz", BLOCKS).rename(folder / "no extension")
    save(folder / "x.nii", BLOCKS).rename(folder / "NOT ZIPPED.NII.GZ")
    found = load(folder)
    assert len(found.stacks) == 2 * 48
    for name, stack in found.stacks.items():
        assert_same(stack, expected.stacks["v/" + name.split("/")[1]], within=1e-5)


@pytest.mark.parametrize("form", ["sform", "qform"])
@pytest.mark.parametrize("mirror", [1, -1])
def test_world_coordinates(load, tmp_path, form, mirror):
    linear = Rotation.from_rotvec([0.4, -0.9, 0.3]).as_matrix() @ np.diag([2, mirror, 3])
    linear = linear @ [[1, 0.3, 0.5], [0, 1, 0], [0, 0, 1]] if form == "sform" else linear
    affine = nibabel.affines.from_matvec(linear, [7, -40, 100])
    image = nibabel.Nifti1Image(BLOCKS, None)
    image.set_qform(affine if form == "qform" else AFFINE, 1)
    image.set_sform(affine if form == "sform" else AFFINE, 2 * (form == "sform"))
    image.to_filename(tmp_path / "v.nii")
    found = load(tmp_path / "v.nii")
    assert_outlines(found.stacks["v/label 7"], BLOCKS == 7, affine)
    assert found.thickness["v/label 7"] == pytest.approx(3, rel=1e-6)
    turned = load(tmp_path / "v.nii", "--axes", "ras").stacks["v/label 7"]
    assert_same(turned, [c * LPS for c in found.stacks["v/label 7"]])


def test_no_orientation_is_noted(load, tmp_path):
    found = load(save(tmp_path / "v.nii", BLOCKS, None, pixdim=[1, 2, 3, 4, 1, 1, 1, 1]))
    assert "neither sform nor qform" in found.said
    assert_outlines(found.stacks["v/label 1"], BLOCKS == 1, np.diag([2, 3, 4, 1]))


def test_four_dimensions_and_two(load, tmp_path):
    data = np.stack([BLOCKS, 0 * BLOCKS, np.uint8(BLOCKS[::-1] == 7)], -1)
    found = load(save(tmp_path / "v.nii.gz", data), save(tmp_path / "flat.nii", BLOCKS[..., 1]))
    names = ["v/volume 0/label 1", "v/volume 0/label 7", "v/volume 2/label 1", "flat/label 1"]
    assert list(found.stacks) == names
    assert_outlines(found.stacks["v/volume 2/label 1"], data[..., 2] == 1)
    assert_outlines(found.stacks["flat/label 1"], BLOCKS[..., 1:2] == 1)


def test_names_from_a_label_table(load, tmp_path):
    image = nibabel.Nifti1Image(BLOCKS, AFFINE)
    table = b'<LabelTable><Label Key="7" Red="1"><![CDATA[liver]]></Label></LabelTable>'
    for content in (b"a comment", table):
        image.header.extensions.append(nibabel.nifti1.Nifti1Extension(6, content))
    image.to_filename(tmp_path / "v.nii.gz")
    paths = tmp_path / "v.nii.gz", save(tmp_path / "liver.nii", np.uint8(BLOCKS == 7))
    assert list(load(*paths).stacks) == ["v/label 1", "v/liver (label 7)", "liver/label 1"]
    assert list(load(*paths, "--roi", "liver").stacks) == ["v/liver (label 7)", "liver/label 1"]
    assert list(load(*paths, "--roi", "7").stacks) == ["v/liver (label 7)"]


def test_images_beside_the_masks_are_skipped(load, tmp_path):
    random = np.random.default_rng(0)
    shape = (24, 24, 8)
    body = np.linalg.norm(np.indices(shape).T - [12, 12, 4], axis=-1).T
    images = {
        "ct": np.int16(np.where(body < 9, random.normal(40, 10, shape), -1024)),
        "phantom": np.int16(np.where(body < 9, 40, -1000)),
        "mr": np.uint8(np.where(body < 9, random.normal(100, 5, shape), 0)),
        "smooth": np.uint16(400 - 20 * body),
        "probability": np.float32(1 / (1 + body)),
        "complex": np.ones(shape, np.complex64),
    }
    for name, data in images.items():
        save(tmp_path / f"in/{name}.nii.gz", data)
    save(tmp_path / "in/empty.nii", 0 * BLOCKS)
    atlas = np.arange(1000, 1144, dtype=np.int16).reshape(6, 6, 4)
    save(tmp_path / "in/atlas.nii", np.kron(atlas, np.ones((4, 4, 2), np.int16)))
    found = load(tmp_path / "in")
    assert list(found.stacks) == [f"atlas/label {value}" for value in atlas.flat]
    assert "1 empty structure, 6 intensity images" in found.said
    assert len(load(tmp_path / "in/phantom.nii.gz", "--labels").stacks) == 2


def test_damaged_files_fail_alone(load, tmp_path):
    folder = tmp_path / "in"
    plain = save(folder / "good.nii", BLOCKS).read_bytes()
    zipped = gzip.compress(plain)
    damaged = {
        "short.nii": (plain[:-1], "it is cut short"),
        "header.nii": (plain[:100], "it is cut short"),
        "short.nii.gz": (zipped[: len(zipped) // 2], "it is cut short"),
        "no sum.nii.gz": (zipped[:-6], "it is cut short"),
        "sum.nii.gz": (zipped[:-8] + b"\0" * 4 + zipped[-4:], "its compressed data is damaged"),
        "text.nii": (b"words " * 100, "it has no header"),
        "huge.nii": (plain[:42] + b"\xff\x7f" * 3 + plain[48:], "it declares 32767 planes"),
        "negative.nii": (plain[:44] + b"\xff\xff" + plain[46:], "its dimensions are not valid"),
        "type.nii": (plain[:70] + b"\x03\0" + plain[72:], "its data type 3 is unknown"),
        "flat.nii": (plain[:280] + bytes(16) + plain[296:], "its sform or qform is singular"),
    }
    for name, (content, _) in damaged.items():
        (folder / name).write_bytes(content)
    found = load(folder, expect=3)
    assert list(found.stacks) == ["good/label 1", "good/label 7"]
    assert len(found.said.splitlines()) == 2 + len(damaged)
    for name, (_, cause) in damaged.items():
        assert f"/{name}: {cause}" in found.said


def test_labels_that_scaling_has_left_nearly_whole(load, tmp_path):
    values = {"bytes": ([1, 84], "u1"), "coarse": ([5, 207], "u1"), "words": ([17, 7015], "i2")}
    for name, (labels, stored) in values.items():
        data = np.select([BLOCKS == 1, BLOCKS == 7], np.float64(labels))
        nibabel.Nifti1Image(data, AFFINE, dtype=stored).to_filename(tmp_path / f"{name}.nii")
        save(tmp_path / f"{name} again.nii", nibabel.load(tmp_path / f"{name}.nii").get_fdata())
    ramp = np.linspace(0, 1, BLOCKS.size).reshape(BLOCKS.shape)
    nibabel.Nifti1Image(ramp, AFFINE, dtype="u1").to_filename(tmp_path / "ramp.nii")
    save(tmp_path / "nearly sure.nii", np.where(BLOCKS, 0.92 + 0.08 * ramp, 0))
    found = load(tmp_path)
    for name, (labels, _) in values.items():
        assert_outlines(found.stacks[f"{name}/label {labels[0]}"], BLOCKS == 1)
        assert_outlines(found.stacks[f"{name}/label {labels[1]}"], BLOCKS == 7)
    assert {"bytes again/label 1", "words again/label 7015"} <= found.stacks.keys()
    for name in ("ramp", "nearly sure"):
        assert f"{name}.nii: skipped as an intensity image" in found.said


def test_an_sform_and_a_qform_that_disagree(load, tmp_path):
    turned = nibabel.affines.from_matvec(Rotation.from_rotvec([0, 0, 3.14]).as_matrix()) @ AFFINE
    qforms = {"same": turned, "mirrored": np.diag([-1, 1, 1, 1]) @ turned, "smaller": np.eye(4)}
    for name, qform in qforms.items():
        image = nibabel.Nifti1Image(np.uint8(BLOCKS == 1), turned)
        image.set_qform(qform, 1, update_affine=False)
        image.to_filename(tmp_path / f"{name}.nii")
    found = load(tmp_path)
    assert list(found.doubts) == ["mirrored/label 1", "smaller/label 1"]
    assert found.warned == {"smaller/label 1"}
    assert found.said.count("its sform and qform disagree") == 2
    assert_outlines(found.stacks["smaller/label 1"], BLOCKS == 1, turned)
