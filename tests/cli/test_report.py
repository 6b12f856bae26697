"""`stackloft report`: what goes into the page, and what is refused."""

import h5py
import pytest
from layouts import load_fitted, save_stacks
from reports import blocks, broken_tube, tube

# isort: split
from reports import fit_fixture, report_fixture  # noqa: F401

STACKS = {"round": tube(count=48), "coarse": tube(count=6), "broken": broken_tube(), "none": []}


@pytest.fixture(scope="module")
def files(fit):
    return fit(STACKS, "--degree-v", 4, units="mm")


def drawn(page):
    data = blocks(page)
    indices = data["choice"]["drawn"]
    assert {key for key in data if key.startswith("shape")} == {f"shape-{i}" for i in indices}
    return [data["stacks"][i][0] for i in indices]


def test_the_page_holds_the_measures_and_settings(files, report):
    page = report(*files)
    data = blocks(page)
    for row, (name, one) in zip(data["stacks"], load_fitted(files[0]).items(), strict=True):
        assert row[:3] == [name, one.message, one.status]
        assert row[4:8] == [len(one.surfaces), 0, sum(map(len, STACKS[name])), one.net_size]
        measures = [one.volume, one.area, one.residual, one.stray, *one.centroid]
        assert row[8:] == (pytest.approx(measures, 1e-6, 0) if one.surfaces else [None] * 7)
    assert data["run"]["settings"].items() >= {"degree_v": "4", "units": "mm"}.items()
    assert str(files[0].parent) not in page.read_text(encoding="utf-8")


def test_those_asked_for_are_drawn_and_then_the_worst(files, report):
    assert drawn(report(*files)) == ["broken", "coarse", "round"]
    assert drawn(report(files[0])) == ["coarse", "round"]
    assert drawn(report(*files, "--worst", 1, "--stack", "round")) == ["round", "broken"]
    asked = ["--stack", "round", "--stack", "none", "--stack", "coarse", "--stack", "round"]
    assert drawn(report(*files, "--worst", 0, *asked)) == ["round", "coarse"]
    assert drawn(report(*files, "--worst", 0, "--stack=~1", "--stack=~0")) == ["coarse", "round"]


def test_the_budget_bounds_all_but_those_asked_for(fit, report, stackloft, tmp_path):
    files = fit({f"s{i}": tube(heights=range(40), count=1200) for i in range(4)})
    page = tmp_path / "report.html"
    done = stackloft("report", files[0], "--contours", files[1], "-o", page, "--budget", 1)
    assert len(drawn(page)) == 2
    assert "2 more did not fit in --budget" in done.stderr
    assert page.stat().st_size < 1_100_000
    asked = [f"--stack=s{i}" for i in range(3)]
    assert drawn(report(*files, "--budget", 1, *asked)) == ["s0", "s1", "s2"]


def test_a_shard_takes_its_own_contours_from_the_whole_input(fit, report):
    stacks = {"first": tube(), "second": tube(heights=(0, 1, 2), count=32)}
    data = blocks(report(*fit(stacks, "--shard", "1/2")))
    assert [row[0] for row in data["stacks"]] == ["second"]
    assert len(data["shape-0"]["contours"]) == 3


@pytest.mark.parametrize(
    ("stacks", "cause"),
    [
        ({**STACKS, "more": tube()}, "its number of stacks is 5, not 4"),
        (dict(reversed(STACKS.items())), "its stack 0 is 'none', not 'round'"),
        ({**STACKS, "coarse": tube(count=7)}, "its stack 1 'coarse' has 28 points, not 24"),
        ({**STACKS, "coarse": tube(10.001, count=6)}, "the contours differ"),
    ],
)
def test_other_contours_are_refused(files, stackloft, tmp_path, stacks, cause):
    other = save_stacks(tmp_path / "other.h5", stacks)
    done = stackloft("report", files[0], "--contours", other, "-o", tmp_path / "r.html", expect=1)
    assert f"{other} is not what {files[0]} was fitted from: {cause}" in done.stderr
    assert list(tmp_path.iterdir()) == [other]


def test_bad_input_leaves_no_page(files, stackloft, tmp_path):
    damaged = tmp_path / "damaged.h5"
    damaged.write_bytes(files[0].read_bytes())
    with h5py.File(damaged, "r+") as file:
        file["surfaces/knots_v"][5] = 7
    for arguments, cause in [
        ([damaged], "'round' is damaged"),
        ([files[1]], "stackloft-contours"),
        ([tmp_path / "missing.h5"], "missing.h5"),
        ([files[0], "--stack", "Round"], "no stack is named 'Round'"),
        ([files[0], "--stack", "~4"], "no stack has the index 4"),
    ]:
        done = stackloft("report", *arguments, "-o", tmp_path / "r.html", expect=1)
        assert cause in done.stderr
        assert len(done.stderr.splitlines()) == 1
        assert list(tmp_path.iterdir()) == [damaged]
    stackloft("report", files[0], "-o", tmp_path / "r.html", "--worst", -1, expect=2)


def test_only_force_replaces_a_file_and_never_an_input(files, stackloft, tmp_path):
    page = tmp_path / "report.html"
    page.write_text("mine")
    stackloft("report", files[0], "-o", page, expect=1)
    assert page.read_text() == "mine"
    assert stackloft("report", files[0], "-o", page, "--force", "-q").stderr == ""
    assert drawn(page)
    for path in files:
        before = path.read_bytes()
        done = stackloft(
            "report", files[0], "--contours", files[1], "-o", path, "--force", expect=None
        )
        assert done.returncode != 0
        assert path.read_bytes() == before
