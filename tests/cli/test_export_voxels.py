"""Masks, fractions and label maps, against closed forms and the masks that were imported."""

import os
import shutil
import subprocess
from pathlib import Path

import h5py
import nibabel
import numpy as np
import pydicom
import pytest
from batches import is_sanitized
from export_shapes import STACKS, ball, stem_of, tube
from label_files import LABELS, OBLIQUE, TO_RAS, decimals, frames_of, metaimage, nrrd, segmentation
from layouts import load_fitted, save_stacks
from medical_files import item, run_import, save_dicom, structure_set
from outlines import circle, polygon

OLD = Path(__file__).resolve().parents[1] / "data" / "release-1.0"
CPU = "--backend", "cpu"
BOX = [polygon([(1, 2), (11, 2), (11, 8), (1, 8)], z, 2) for z in (3, 5, 7)]


def fit(stackloft, folder, stacks, *options, expect=0, **attributes):
    contours = save_stacks(folder / "contours.h5", stacks, **attributes)
    output = folder / "surfaces.h5"
    stackloft("fit", contours, "-o", output, "--force", *CPU, *options, expect=expect)
    return output


@pytest.fixture(scope="module")
def shapes(stackloft, tmp_path_factory):
    return fit(stackloft, tmp_path_factory.mktemp("shapes"), STACKS, units="mm")


@pytest.fixture(scope="module")
def box(stackloft, tmp_path_factory):
    return fit(stackloft, tmp_path_factory.mktemp("box"), {"box": BOX}, units="mm", axes="RAS")


@pytest.fixture(scope="module")
def imported(stackloft, tmp_path_factory):
    """The surfaces of LABELS on the grid OBLIQUE."""
    folder = tmp_path_factory.mktemp("imported")
    nibabel.save(nibabel.Nifti1Image(LABELS * 100, TO_RAS @ OBLIQUE), folder / "mask.nii")
    stackloft("import", folder / "mask.nii", "-o", folder / "contours.h5", "--labels")
    stackloft("fit", folder / "contours.h5", "-o", folder / "surfaces.h5", *CPU)
    return folder / "surfaces.h5"


@pytest.fixture
def export(stackloft, tmp_path):
    """Export into one file; gives the image, its voxels and what was said."""

    def run(surfaces, *options, name="out.nii.gz", expect=0):
        output = tmp_path / name
        said = stackloft("export", surfaces, "-o", output, "--force", *CPU, *options, expect=expect)
        image = nibabel.load(output, mmap=False)
        return image, np.asarray(image.dataobj), said.stderr

    return run


@pytest.fixture
def grid(tmp_path):
    def save(shape, matrix, origin):
        affine = nibabel.affines.from_matvec(np.array(matrix, float), origin)
        nibabel.save(nibabel.Nifti1Image(np.zeros(shape, np.int16), affine), tmp_path / "grid.nii")
        return tmp_path / "grid.nii"

    return save


def centres(image):
    return nibabel.affines.apply_affine(image.affine, np.moveaxis(np.indices(image.shape), 0, -1))


def volume(image):
    return image.get_fdata().sum() * abs(np.linalg.det(image.affine))


def test_fractions_have_the_volume_and_centroid_of_every_shape(stackloft, shapes, tmp_path):
    options = "--format", "nifti", "--spacing", "1.3,0.9,2", "--fraction", *CPU
    assert "warning:" not in stackloft("export", shapes, "-o", tmp_path, *options).stderr
    for name, stored in load_fitted(shapes).items():
        image = nibabel.load(tmp_path / f"{stem_of(name)}.nii.gz")
        shares = image.get_fdata()
        assert (image.get_data_dtype(), shares.min()) == (np.float32, 0)
        assert shares.max() <= 1
        assert shares[1:-1, 1:-1, 1:-1].sum() == pytest.approx(shares.sum(), rel=1e-6)
        assert volume(image) == pytest.approx(stored.volume, rel=2e-3), name
        centroid = np.tensordot(shares, centres(image), 3) / shares.sum()
        np.testing.assert_allclose(centroid, stored.centroid, atol=0.1, err_msg=name)


def test_the_fractions_of_a_box_are_exact_even_where_it_leaves_the_grid(export, box, grid):
    like = grid((9, 12, 4), np.diag([-0.75, 0.625, 1.5]), [5.2, 1.3, 2.9])
    image, shares, said = export(box, "--like", like, "--fraction")
    half = np.array([0.75, 0.625, 1.5]) / 2
    sides = np.minimum(centres(image) + half, [11, 8, 7]) - np.maximum(
        centres(image) - half, [1, 2, 3]
    )
    np.testing.assert_allclose(shares, (sides.clip(0) / (2 * half)).prod(-1), atol=1e-5)
    assert "54.3% of it lies outside the grid" in said


def test_a_mask_of_a_ball_on_a_sheared_and_mirrored_grid(stackloft, export, grid, tmp_path):
    surfaces = fit(stackloft, tmp_path, {"ball": ball()}, units="mm", axes="RAS")
    matrix = np.array([[-0.3, 0.1, 0], [0, 0.7, 0.2], [0.05, 0, 0.9]])
    like = grid((90, 40, 30), matrix, -matrix @ [45, 20, 15])
    image, mask, _ = export(surfaces, "--like", like, "--stack", "ball")
    radii = np.linalg.norm(centres(image), axis=-1)
    assert mask.dtype == np.uint8
    assert (mask[radii < 8.75] == 1).all()
    assert (mask[radii > 9.05] == 0).all()
    assert volume(image) == pytest.approx(load_fitted(surfaces)["ball"].volume, rel=5e-3)


def test_centres_on_a_cap_are_inside_and_on_walls_count_once(export, box, grid):
    _, mask, _ = export(box, "--like", grid((14, 11, 10), np.eye(3), [0, 0, 0]))
    expected = np.zeros_like(mask)
    expected[1:11, 2:8, 3:8] = 1
    np.testing.assert_array_equal(mask, expected)


def test_spacing_puts_faces_at_its_multiples(export, box):
    for spacing in "0.5,2,1", "0.5x2x1", " 0.5 2 1 ", "0.5, 2, 1", "0.5 \u00d7 2 \u00d7 1":
        image, mask, _ = export(box, "--spacing", spacing, name="plain.nii")
        expected = nibabel.affines.from_matvec(np.diag([0.5, 2, 1]), [0.75, 1, 2.5])
        np.testing.assert_array_equal(image.get_sform(), expected)
        np.testing.assert_array_equal(image.get_qform(), expected)
        np.testing.assert_array_equal(mask, np.pad(np.ones((20, 3, 4)), 1))


def test_a_side_too_long_for_nifti_1_gives_nifti_2(export, box):
    image, mask, _ = export(box, "--spacing", "0.00025,2,1")
    assert isinstance(image, nibabel.Nifti2Image)
    assert (mask.shape, volume(image)) == ((40002, 5, 6), pytest.approx(240))


def in_metres(path):
    affine = np.diag([1e-3, 1e-3, 1e-3, 1]) @ TO_RAS @ OBLIQUE
    image = nibabel.Nifti1Image(LABELS, affine)
    image.header.set_xyzt_units("meter")
    nibabel.save(image, path)


def with_qform_alone(path):
    image = nibabel.Nifti1Image(LABELS, None, nibabel.Nifti1Header(endianness=">"))
    image.set_qform(TO_RAS @ OBLIQUE, 1)
    nibabel.save(image, path)


def with_forms_that_disagree(path):
    image = nibabel.Nifti2Image(np.stack([LABELS] * 2, -1), None)
    image.set_sform(TO_RAS @ OBLIQUE, 4)
    image.set_qform(OBLIQUE, 1)
    nibabel.save(image, path)


@pytest.mark.parametrize("save", [in_metres, with_qform_alone, with_forms_that_disagree])
def test_labels_come_back_under_the_header_of_a_nifti_image(export, imported, tmp_path, save):
    save(tmp_path / "like.nii.gz")
    like = nibabel.load(tmp_path / "like.nii.gz")
    image, labels, said = export(imported, "--like", tmp_path / "like.nii.gz")
    np.testing.assert_array_equal(labels, LABELS * 100)
    assert ("disagree" in said) == (save is with_forms_that_disagree)
    for field in "qform_code", "sform_code", "xyzt_units":
        assert image.header[field] == like.header[field]
    np.testing.assert_allclose(image.affine, like.affine, atol=1e-5)
    if like.header["qform_code"]:
        np.testing.assert_allclose(image.get_qform(), like.get_qform(), atol=1e-4)


@pytest.mark.parametrize("name", ["a.nrrd", "a.mha", "a.mgz", "a.dcm"])
def test_labels_come_back_on_the_grid_of_any_format(export, imported, tmp_path, name):
    like, expected, affine = tmp_path / name, LABELS * 100, TO_RAS @ OBLIQUE
    if name == "a.mgz":
        nibabel.save(nibabel.MGHImage(LABELS, TO_RAS @ OBLIQUE), like)
    elif name == "a.dcm":
        save_dicom(like, segmentation(frames_of([LABELS == 1, LABELS == 2])[::-1]))
        # Its last plane is left out, and planes rise along their normal.
        expected = expected[..., 5::-1]
        affine = affine @ nibabel.affines.from_matvec(np.diag([1, 1, -1]), [0, 0, 5])
    else:
        like.write_bytes(nrrd(LABELS) if name == "a.nrrd" else metaimage(LABELS))
    image, labels, said = export(imported, "--like", like, "-q")
    assert said == ""
    np.testing.assert_array_equal(labels, expected)
    np.testing.assert_allclose(image.get_sform(), affine, atol=1e-4)
    np.testing.assert_allclose(image.get_qform(), affine, atol=1e-4)


def dicom_slice(affine, k, series="1.2.7", **elements):
    spacing = np.linalg.norm(affine[:3, :2], axis=0)
    dataset = item(
        SOPClassUID=pydicom.uid.CTImageStorage,
        SOPInstanceUID=f"{series}.{k}",
        SeriesInstanceUID=series,
        ImagePositionPatient=[f"{x:.2f}" for x in affine[:3] @ [0, 0, k, 1]],
        ImageOrientationPatient=decimals((affine[:3, :2] / spacing).T.ravel()),
        PixelSpacing=decimals(spacing[::-1]),
        SliceThickness=5,
        Rows=9,
        Columns=11,
        **{"Modality": "CT"} | elements,
    )
    dataset.add_new("PixelData", "OW", bytes(198))
    return dataset


def test_the_grid_of_a_dicom_scan_or_dose(stackloft, export, imported, tmp_path):
    rising = OBLIQUE @ nibabel.affines.from_matvec(np.diag([1, 1, -1]), [0, 0, 6])
    scan = tmp_path / "scan"
    for number, k in enumerate([4, 0, 6, 1, 5, 3]):  # one is missing
        save_dicom(scan / f"IM{number}", dicom_slice(rising, k))
    offsets = {"NumberOfFrames": 7, "GridFrameOffsetVector": decimals(-2.5 * np.arange(7))}
    save_dicom(scan / "dose", dicom_slice(rising, 6, "1.2.8", Modality="RTDOSE", **offsets))
    save_dicom(scan / "rs.dcm", structure_set({"a": tube()}))
    (scan / "notes.txt").write_text("no slice")

    def check(like):
        image, labels, _ = export(imported, "--like", like)
        np.testing.assert_array_equal(labels, LABELS[..., ::-1] * 100)
        np.testing.assert_allclose(image.affine, TO_RAS @ rising, atol=0.01)

    check(scan)
    check(scan / "dose")
    save_dicom(scan / "scout", dicom_slice(np.eye(4), 0, "1.2.9"))
    check(scan / "IM3")
    done = stackloft("export", imported, "--like", scan, "-o", tmp_path / "a.nii", expect=1)
    assert "scout: it is of a second series" in done.stderr


@pytest.mark.parametrize(
    ("attributes", "options", "middle", "note"),
    [
        ({"units": "mm", "axes": "LPS"}, [], [-6, -5, 5], ""),
        ({"units": "cm", "axes": "RAS"}, [], [60, 50, 50], ""),
        ({"units": "cm", "axes": "RAS"}, ["--units", "mm", "--axes", "lps"], [-6, -5, 5], ""),
        ({}, [], [6, 5, 5], "no axes, so RAS is assumed"),
        ({"units": "px", "axes": "RAS"}, [], [6, 5, 5], "no known length, so mm is assumed"),
    ],
)
def test_units_and_axes_place_a_solid(
    stackloft, export, tmp_path, attributes, options, middle, note
):
    surfaces = fit(stackloft, tmp_path, {"box": BOX}, **attributes)
    image, mask, _ = export(surfaces, "--spacing", 1, *options, name="first.nii")
    np.testing.assert_allclose(centres(image)[mask > 0].mean(0), middle)
    _, again, said = export(surfaces, "--like", tmp_path / "first.nii", "-q", *options)
    np.testing.assert_array_equal(again, mask)
    assert note in said if note else not said


def test_files_of_release_1_0(export, tmp_path):
    def steps_of_fork(surfaces):
        image, *_ = export(surfaces, "--spacing", 1, "--stack", "~0", "--fraction")
        with h5py.File(surfaces) as file:
            assert volume(image) == pytest.approx(file["stacks/volume"][0], rel=2e-3)
        return np.diag(image.affine)[:3].tolist()

    assert steps_of_fork(OLD / "closed.h5") == [1, 1, 1]
    scan = Path(shutil.copy(OLD / "closed.h5", tmp_path))
    with h5py.File(scan, "r+") as file:
        file.attrs["tolerance"] = 0.5  # as its import of a scan left it, in LPS
    assert steps_of_fork(scan) == [-1, -1, 1]


def test_a_label_map_keeps_numbers_and_names_and_shows_the_smaller(stackloft, export, tmp_path):
    def rod(radius, x):
        return [circle(z, radius, x, count=24) for z in (0, 3, 6)]

    stacks = {
        "core": rod(3, 0),
        "body <&>": rod(9, 0),
        "broken": [],
        "scan/rod (label 1)": rod(3, 20),
        "other/label 1": rod(3, 30),
        "scan/label 300": rod(3, 40),
    }
    surfaces = fit(stackloft, tmp_path, stacks, expect=3, units="mm", axes="RAS")
    image, labels, said = export(surfaces, "--spacing", 1, expect=3)
    assert "skipped: stack 2 'broken'" in said
    assert said.count("warning:") == 1
    assert "shares 192 voxels with label 2 'core'" in said
    assert (labels.dtype, image.header.get_intent()[0]) == (np.uint16, "label")
    found = {int(n): centres(image)[labels == n] for n in np.unique(labels)[1:]}
    assert {n: at[:, 0].mean() for n, at in found.items()} == {2: 0, 3: 0, 1: 20, 5: 30, 300: 40}
    assert len(found[2]) == len(found[1])
    assert list(run_import(stackloft, tmp_path, tmp_path / "out.nii.gz").stacks) == [
        "out/scan/rod (label 1)",
        "out/core (label 2)",
        "out/body <&> (label 3)",
        "out/other/label 1 (label 5)",
        "out/scan/label 300 (label 300)",
    ]


def test_an_empty_mask_is_written_with_its_reason(export, box, grid):
    _, mask, said = export(box, "--like", grid((300, 300, 3), np.eye(3), [-400, 0, 0]))
    assert not mask.any()
    assert "lies outside the grid, so no voxel is set" in said
    _, mask, said = export(box, "--spacing", 50)
    assert not mask.any()
    assert "too small or too thin" in said


@pytest.mark.parametrize(("option", "why"), [("--open", "open curves"), ("--caps=none", "caps")])
def test_a_stack_with_no_inside_is_skipped(stackloft, tmp_path, option, why):
    surfaces = fit(stackloft, tmp_path, {"a": [c[:20] for c in tube()]}, option)
    done = stackloft("export", surfaces, "-o", tmp_path / "a.nii", "--spacing", 1, *CPU, expect=1)
    assert f"{why}, so it has no inside" in done.stderr
    assert not list(tmp_path.glob("*a.nii*"))


def test_what_cannot_be_done_is_refused_and_leaves_nothing(stackloft, shapes, grid, tmp_path):
    like = grid((2, 2, 2), np.eye(3), [0, 0, 0])
    (tmp_path / "table.csv").write_text("x,y,z\n")
    save_dicom(tmp_path / "rs.dcm", structure_set({"a": tube()}))
    uneven = [(1, k, LABELS[..., 0]) for k in (0, 1, 2.4, 4)]
    save_dicom(tmp_path / "uneven.dcm", segmentation(uneven))
    before = sorted(os.listdir(tmp_path))
    for options, status, words in [
        ("", 2, "either --like IMAGE or --spacing"),
        ("--spacing 1 --like grid.nii", 2, "either --like IMAGE or --spacing"),
        *(
            (f"--spacing {text}", 2, f"not '{text}'")
            for text in ("0", "-1", "0,5", "1,5x2", "1,1,", "1,1,1,1", "1mm", "nan", "0x1", "1,0,1")
        ),
        ("--spacing 0.001", 2, "give a larger spacing"),
        ("--spacing 1e-320", 2, "give a larger spacing"),
        ("--spacing 1e300", 2, "singular or not finite"),
        ("--spacing 0.001 --stack ball", 1, "give a larger spacing"),
        ("--spacing 1 --fraction", 2, "give --stack, or a folder"),
        ("--spacing 1 --axis z", 2, "--axis is for"),
        ("--spacing 1 --format stl", 2, "are for --format nifti or contours"),
        ("--like missing.nii", 1, "missing.nii: "),
        ("--like .", 1, "no slice of a DICOM scan"),
        ("--like table.csv", 1, "table.csv: it is a table"),
        ("--like rs.dcm", 1, "a structure set has no grid"),
        ("--like uneven.dcm", 1, "its slices are uneven"),
    ]:
        arguments = "export", shapes, "-o", "out.nii", *CPU, *options.split()
        assert words in stackloft(*arguments, expect=status, cwd=tmp_path).stderr, options
    stackloft("export", shapes, "-o", like, "--like", like, "--force", expect=None)
    assert nibabel.load(like).get_data_dtype() == np.int16
    assert sorted(os.listdir(tmp_path)) == before


def test_the_kernel_is_clean_on_oclgrind(stackloft, build, box, tmp_path):
    if not shutil.which("oclgrind") or is_sanitized(build):
        pytest.skip("Oclgrind is not installed, or cannot run beside a sanitizer")
    options = "export", box, "--spacing", "0.14,2.2,3", "--fraction", "-o"
    stackloft(*options, tmp_path / "cpu.nii", *CPU)
    checks = "--data-races", "--uniform-writes", "--log", tmp_path / "log.txt"
    done = subprocess.run(
        [
            "oclgrind",
            *checks,
            build / "stackloft",
            *options,
            tmp_path / "gpu.nii",
            "--backend=opencl",
        ],
        env=os.environ | {"STACKLOFT_OPENCL_SHAPE": "gpu", "XDG_CACHE_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert "Oclgrind" in done.stderr
    assert "took over" not in done.stderr
    assert (tmp_path / "log.txt").read_text() == ""
    assert (tmp_path / "gpu.nii").read_bytes() == (tmp_path / "cpu.nii").read_bytes()


def test_a_device_that_fails_or_computes_wrongly_yields_to_the_cpu(stackloft, build, box, tmp_path):
    def export(*options, **mock):
        mock |= {
            "LD_PRELOAD": str(build / "tests" / "libmock_opencl.so"),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
            "MOCK_DEVICES": "gpu",
            "MOCK_LOG": str(tmp_path / "calls.txt"),
        }
        output = tmp_path / "out.nii"
        arguments = "export", box, "-o", output, "--spacing", "0.11,0.7,1.3", "--force", *options
        said = stackloft(*arguments, env=mock).stderr
        return "backend: opencl" in said, "took over" in said, output.read_bytes()

    *_, right = export(*CPU)
    assert export() == (True, False, right)
    launches = (tmp_path / "calls.txt").read_text().count("clEnqueueNDRangeKernel")
    assert export(MOCK_FAIL=f"clEnqueueNDRangeKernel:{launches}") == (True, True, right)
    assert export(MOCK_SKIP="sl_voxels_entry") == (True, True, right)


@pytest.mark.parametrize("name", ["nifti/sarcoma_mask", "branched/pulmonary_artery"])
def test_real_masks_come_back(stackloft, export, real_data, tmp_path, name):
    source = real_data / f"{name}.nii.gz"
    stackloft("import", source, "-o", tmp_path / "contours.h5")
    stackloft("fit", tmp_path / "contours.h5", "-o", tmp_path / "surfaces.h5", *CPU)
    drawn = np.asarray(nibabel.load(source).dataobj) > 0
    mask = export(tmp_path / "surfaces.h5", "--like", source)[1] > 0
    assert 2 * (mask & drawn).sum() / (mask.sum() + drawn.sum()) > 0.99
    image, *_ = export(tmp_path / "surfaces.h5", "--like", source, "--fraction")
    (stored,) = load_fitted(tmp_path / "surfaces.h5").values()
    assert volume(image) == pytest.approx(stored.volume, rel=2e-3)
