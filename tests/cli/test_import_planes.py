"""What the planes of a structure set show, and what is left in doubt."""

import numpy as np
import pytest
from layouts import load_fitted
from medical_files import import_and_fit, item, ring, rings, run_import, save_dicom, structure_set
from scipy.spatial.transform import Rotation

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SCAN = np.arange(30) * 3.0
BODY = rings(SCAN, radius=90)
SEEDS = [ring(z, radius=0.6, x=x) for z, x in [(3, 0), (12, 14), (15, -9), (24, 6), (33, -20)]]
RANDOM = np.random.default_rng(5)
MANY_SEEDS = [
    ring(z, radius=0.6) + np.r_[RANDOM.uniform(-25, 25, 2), 0]
    for z in 3 * np.cumsum(RANDOM.integers(1, 4, 30))
]


def lesions(first, second, apart=25):
    return rings(first) + rings(second, x=apart)


def beside(*grids):
    return [rings(heights, radius=30, count=4) for heights in grids]


CASES = {  # the structure and the others; its parts, its thickness if lone, and a warning
    "beside a finer grid": (rings([9, 12]), beside(SCAN, np.arange(4.4, 20)), (1, 0, False)),
    "beside a finer grid that fits": (rings([9, 12]), beside(SCAN, range(4, 20)), (1, 0, False)),
    "beside a long thin one": (BODY[:6], [rings(range(60), radius=4)], (1, 0, False)),
    "beside thicker slices": (
        rings([16, 18, 20, 25]),
        beside(np.r_[0:20:2, 20:60:5]),
        (1, 0, False),
    ),
    "every second, like another": (rings(SCAN[::2]), beside(SCAN, SCAN[::2]), (1, 0, True)),
    "many seeds": (MANY_SEEDS, beside(np.arange(90) * 3), (30, 3, False)),
    "beside 2.5 mm": (rings([15, 18]), beside(SCAN, np.arange(50) * 2.5), (1, 0, False)),
    "beside a shifted grid": (rings([9, 12]), beside(SCAN + 1.5), (1, 0, False)),
    "beside one stray plane": (rings([9, 12]), beside([10.2]), (1, 0, False)),
    "round a finer grid": (BODY, beside(np.arange(6, 30, 1.5)), (1, 0, False)),
    "lone, beside a finer grid": (rings([12]), beside(SCAN, np.arange(4.4, 20)), (1, 3, False)),
    "lone, on both grids": (rings([12]), beside(SCAN, range(4, 20)), (1, 3, False)),
    "lone, on the finer grid": (rings([12.2]), beside(SCAN, np.arange(4.2, 20)), (1, 1, False)),
    "lone, beside a stray plane": (rings([9]), beside(SCAN, [8.866], [9.7]), (1, 3, False)),
    "lone, a little off": (rings([8.866]), beside(SCAN), (1, 3, False)),
    "lone, in step with a finer grid": (
        rings([38.866]),
        beside(SCAN, np.arange(9) + 0.866),
        (1, 3, False),
    ),
    "lone, far off": (rings([10.4]), beside(SCAN), (1, 3, False)),
    "lone, off two grids": (rings([10.5]), beside(SCAN, range(4, 20)), (1, 3, True)),
    "lone, where slices thicken": (rings([40]), beside(np.r_[0:20:2, 20:60:5]), (1, 5, False)),
    "a gap, a little off": (rings(np.r_[0:9:3, 18:27:3] + 0.134), beside(SCAN), (2, 0, False)),
    "lesions": (lesions([6, 9, 12], [45, 48, 51]), [], (2, 0, False)),
    "lesions, near": (lesions([6, 9, 12], [18, 21]), [], (2, 0, False)),
    "lesions, on the next slice": (lesions([6, 9, 12], [15, 18]), [], (2, 0, False)),
    "lesions, one of them lone": (lesions([6, 9, 12], [30]), [], (2, 3, False)),
    "lesions in line": (lesions([6, 9, 12], [45, 48, 51], 0), [], (2, 0, True)),
    "lesions in line, shown": (lesions([6, 9, 12], [45, 48], 0), beside(SCAN), (2, 0, False)),
    "seeds": (SEEDS, beside(SCAN), (5, 3, False)),
    "seeds alone": (SEEDS, [], (5, 3, True)),
    "even seeds": (
        [ring(9 * n, 0.6, x=9 * (-1) ** n) for n in range(5)],
        beside(SCAN),
        (5, 3, False),
    ),
    "a thin oblique vessel": ([ring(z, 1, x=2 * z) for z in SCAN[:8]], beside(SCAN), (1, 0, False)),
    "a vessel with a gap": ([ring(z, 1, x=z) for z in (0, 3, 6, 15, 18)], [], (1, 0, True)),
    "every second slice": (rings(SCAN[::2]), beside(SCAN), (1, 0, True)),
    "a gap that matters": (rings([0, 3, 6, 18, 21]), [], (1, 0, True)),
    "a gap that does not": (rings(np.delete(np.arange(60) * 3, 9)), [], (1, 0, False)),
    "a microscopic scan": (rings(np.arange(9) * 0.05, radius=5), [], (1, 0, False)),
}


@pytest.mark.parametrize("degrees", [0, 25])
def test_families_gaps_and_doubts(stackloft, tmp_path, degrees):
    turn = Rotation.from_euler("xz", [degrees, degrees], degrees=True)
    for case, (own, others, _) in CASES.items():
        stacks = [("a", own), *(("b", other) for other in others)]
        turned = [(name, [turn.apply(c) for c in stack]) for name, stack in stacks]
        save_dicom(tmp_path / "in" / case, structure_set(turned))
    found = run_import(stackloft, tmp_path, tmp_path / "in", "--roi", "a")
    seen = {
        name[:-2]: (
            len(set(found.parts[name])),
            round(found.thickness[name], 2),
            name in found.warned,
        )
        for name in found.stacks
    }
    assert seen == {case: row[2] for case, row in CASES.items()}
    assert "lofted across gaps (1, up to 6 mm)" in found.doubts["a gap that does not/a"]
    assert not any(name.startswith(("beside", "round", "a micro")) for name in found.doubts)
    for policy in () if degrees else ("split", "join"):
        chosen = run_import(stackloft, tmp_path, tmp_path / "in", "--gaps", policy)
        assert not any("gaps" in doubt for doubt in chosen.doubts.values())


@pytest.mark.parametrize("jitter", [0.004, 0.02, 0.05])
def test_contours_at_nearly_one_height_share_a_slice(stackloft, tmp_path, jitter):
    random = np.random.default_rng(3)

    def pipe(heights):
        noisy = [heights + random.uniform(-jitter, jitter, len(heights)) for _ in range(2)]
        return rings(noisy[0], radius=20, count=64) + rings(noisy[1], radius=15, count=64)

    path = save_dicom(
        tmp_path / "rs", structure_set({"long": pipe(SCAN[:10]), "lone": pipe(SCAN[3:4])})
    )
    found, fitted = import_and_fit(stackloft, tmp_path, path)
    for name, slices in (("rs/long", 10), ("rs/lone", 1)):
        assert len({contour[0, 2] for contour in found.stacks[name]}) == slices
        assert fitted[name].volume == pytest.approx(0.7 * np.pi * 175 * 3 * slices, rel=0.04)
        assert fitted[name].status == 0


@pytest.mark.parametrize("listing", ["each frame", "all at once", "the image", "nothing"])
def test_frames_of_one_image_show_a_gap(stackloft, tmp_path, listing):
    def image(frames=None):
        return item(ReferencedSOPInstanceUID="1.2.3", ReferencedFrameNumber=frames)

    heights = [0, 2, 4, 12, 14, 30]
    dataset = structure_set({"a": rings(heights)})
    for z, contour in zip(heights, dataset.ROIContourSequence[0].ContourSequence, strict=True):
        contour.ContourImageSequence = [image(z // 2 + 1)]
    study = dataset.ReferencedFrameOfReferenceSequence[0].RTReferencedStudySequence[0]
    study.RTReferencedSeriesSequence[0].ContourImageSequence = {
        "each frame": [image(n + 1) for n in range(20)],
        "all at once": [image(list(range(1, 21)))],
        "the image": [image()],
        "nothing": [],
    }[listing]
    found = run_import(stackloft, tmp_path, save_dicom(tmp_path / "rs", dataset))
    assert found.parts["rs/a"] == [0, 0, 0, 1, 1, 2]
    assert (found.thickness["rs/a"], found.doubts) == (2, {})


def test_a_repeated_number_costs_only_those_that_share_it(stackloft, tmp_path):
    dataset = structure_set(dict.fromkeys("abcd", rings([0, 3])))
    dataset.StructureSetROISequence[2].ROINumber = dataset.ROIContourSequence[
        1
    ].ReferencedROINumber = 2
    found = run_import(stackloft, tmp_path, save_dicom(tmp_path / "rs", dataset), expect=3)
    assert list(found.stacks) == ["rs/a", "rs/d"]
    for name in "bc":
        assert f"'{name}': another structure has its number 2" in found.said


def test_a_doubt_reaches_the_result_of_a_fit(stackloft, tmp_path):
    heights = {"grave": [0, 3, 6, 18, 21], "slight": np.delete(np.arange(60) * 3, 9)}
    for name, zs in heights.items():
        save_dicom(tmp_path / "in" / name, structure_set({"a": rings(zs)}))
    run_import(stackloft, tmp_path, tmp_path / "in")
    words = "fit", tmp_path / "imported.h5", "-o", tmp_path / "s.h5", "--backend", "cpu"
    stackloft(*words, expect=None)
    fitted = load_fitted(tmp_path / "s.h5").values()
    assert [one.status for one in fitted] == [1, 0]
    assert all("lofted across gaps" in one.message for one in fitted)
