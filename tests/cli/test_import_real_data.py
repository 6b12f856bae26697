"""Importing and fitting files from clinics."""

import nibabel
import numpy as np
import pytest
from label_files import assert_voxels
from layouts import load_stacks
from medical_files import assert_same, import_and_fit, run_import


def test_structure_sets_give_the_points_of_the_converted_file(stackloft, real_data, tmp_path):
    found = run_import(stackloft, tmp_path, real_data / "rtstruct")
    expected = load_stacks(real_data / "organs.h5")
    assert found.stacks.keys() == expected.keys()
    for name, stack in expected.items():
        assert_same(found.stacks[name], stack)
    assert not any(map(any, found.parts.values()))
    assert not found.doubts
    assert found.said.splitlines()[1:] == ["Skipped 1 empty structure."]


def test_every_label_of_the_abdomen_fits_with_its_volume(stackloft, real_data, tmp_path):
    path = real_data / "nifti/abdomen_labels.nii.gz"
    _, fitted = import_and_fit(stackloft, tmp_path, path)
    counts = np.unique(nibabel.load(path).get_fdata(), return_counts=True)[1][1:]
    assert len(fitted) == len(counts) == 41
    assert "abdomen_labels/liver (label 5)" in fitted
    for (name, one), count in zip(fitted.items(), counts, strict=True):
        # A label on two slices loses a few voxels where its arms taper between them.
        assert one.volume == pytest.approx(27 * count, rel=0.02, abs=27 * 4), name


def test_the_artery_fits(stackloft, real_data, tmp_path):
    path = real_data / "sections/ivus_rest.csv"
    found, fitted = import_and_fit(stackloft, tmp_path, path)
    assert_same(found.stacks["ivus_rest"], np.split(np.loadtxt(path)[:, 1:], 20))
    assert len(fitted["ivus_rest"].surfaces) == 1


def test_the_sarcomas_mask_and_contours_agree(stackloft, real_data, tmp_path):
    paths = real_data / "rtstruct/sarcoma.dcm", real_data / "nifti/sarcoma_mask.nii.gz"
    contours, mask = import_and_fit(stackloft, tmp_path, *paths)[1].values()
    assert np.linalg.norm(mask.centroid - contours.centroid) < 0.5
    assert mask.volume == pytest.approx(contours.volume, rel=0.05)


@pytest.mark.filterwarnings("ignore")
def test_segmentations_have_the_voxels_that_highdicom_reads(stackloft, real_data, tmp_path):
    highdicom = pytest.importorskip("highdicom")
    paths = sorted(real_data.glob("segmentations/*.dcm"))
    found = run_import(stackloft, tmp_path, *paths)
    for path in paths:
        seg = highdicom.seg.segread(path)
        for segment in seg.SegmentSequence:
            if segment.SegmentLabel != "Background":
                volume = seg.get_volume(segment_numbers=[segment.SegmentNumber])
                stack = found.stacks.pop(f"{path.stem}/{segment.SegmentLabel}")
                assert_voxels(stack, volume.array[..., 0].T >= 0.5, volume.affine[:, [2, 1, 0, 3]])
    assert (found.stacks, found.warned) == ({}, set())


def test_nrrd_files_have_the_voxels_that_itk_reads(stackloft, real_data, tmp_path):
    itk = pytest.importorskip("SimpleITK")
    for path in real_data.glob("segmentations/*.nrrd"):
        found = run_import(stackloft, tmp_path, path)
        image = itk.ReadImage(path)
        image = image[:, :, :, 0] if image.GetDimension() == 4 else image
        linear = np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing()
        voxels = itk.GetArrayFromImage(image).T
        for stack, value in zip(found.stacks.values(), np.unique(voxels)[1:], strict=True):
            assert_voxels(
                stack, voxels == value, nibabel.affines.from_matvec(linear, image.GetOrigin())
            )
        assert not found.warned
