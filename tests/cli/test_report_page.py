"""The report's totals, table and plots, in Chromium."""

import h5py
import numpy as np
import pytest
from reports import broken_tube, circle, tube

# isort: split
from reports import chromium_fixture, fit_fixture, page_fixture, report_fixture  # noqa: F401

HOSTILE = [
    "</script><script>window.ran = 1</script>",
    '<img src=x onerror="window.ran = 1">',
    "<!--<script>",
    "<!--data--> <!--scripts--> %s %n ${x} \\u0041 \\",
    "\"'&amp;  two spaces",
    "__proto__",
    "肝臓 \u2028 🫀",
    "w" * 900,
]


@pytest.fixture(scope="module")
def mixed(fit, report):
    stacks = {f"part {i}": tube(radius) for i, radius in [(10, 3), (2, 30), (1, 10), (3, 5)]}
    surfaces, contours = fit({**stacks, "nan": broken_tube(), "void": []}, units="mm")
    with h5py.File(surfaces, "r+") as file:
        file["stacks/status"][2:4] = 1
        file["stacks/causes"][2:4] = [1 << 9 | 1 << 10, 1 << 10]
        file["stacks/message"][2] = "it Folds near contour 2"
    return report(surfaces, contours, "--worst", 4)


def test_totals_and_causes_come_first(page, mixed):
    page.open(mixed)
    assert page.text("#verdict").startswith("6 stacks: 2 fine, 2 with a warning, 2 failed.")
    assert page.each("#totals dd")[:5] == ["2", "2", "2", "4", "480"]
    assert page.each("#groups .badge") == ["failed", "failed", "warning", "warning"]
    causes = ["empty: 1 stack", "not finite: 1 stack", "crossing: 2 stacks", "fold: 1 stack"]
    assert page.each("#groups strong") == causes
    assert page.names() == ["nan", "void", "part 1", "part 3", "part 10", "part 2"]
    assert {"methodminimal", "openoff"} <= set(page.each("#settings div"))
    assert page.evaluate("run.causes.filter((cause) => !MEANINGS[cause])") == []


def test_sorting(page, mixed):
    page.open(mixed)
    page.click("#sort-label")
    assert page.names() == ["nan", "part 1", "part 2", "part 3", "part 10", "void"]
    page.click("#sort-volume")
    assert page.names() == ["part 2", "part 1", "part 3", "part 10", "nan", "void"]
    page.click("#sort-volume")
    assert page.names() == ["part 10", "part 3", "part 1", "part 2", "nan", "void"]
    assert page.each("[aria-sort=ascending]") == ["Volumemm³"]


def test_searching(page, mixed):
    page.open(mixed)
    for words, names in [("PART 1", ["part 1", "part 10"]), ("folds", ["part 1"]), (".*", [])]:
        page.search(words)
        assert page.names() == names
    assert page.text("#range") == "No stack matches."


def test_choosing_a_stack_shows_it_or_says_how_to(page, mixed):
    page.open(mixed)
    page.click("#groups details:nth-child(3) .link")
    assert page.text("#details h3") == "part 1 warning"
    assert page.each("#absent", "node.hidden") == [True]
    page.click("#next-shape")
    listed = page.each("#pick option")
    after = listed[listed.index("part 1 (warning)") + 1]
    assert page.text("#details h3 .given") == after.removesuffix(" (warning)")
    page.evaluate("stacks[0].drawn = false")
    page.click("#rows tr:nth-child(5)")
    assert page.text("#absent code") == "--stack 'part 10'"
    page.click("#rows tr:nth-child(2)")
    assert page.text("#absent") == "This stack has no points."


def test_a_stack_that_no_name_picks_out_is_offered_by_index(page, fit, report):
    surfaces, _ = fit({name: tube() for name in "abcd"})
    with h5py.File(surfaces, "r+") as file:
        file["stacks/name"][:] = ["twin", "twin", "", "a\tb"]
    page.open(report(surfaces, None, "--worst", 0, "--stack", "~1"))
    assert page.evaluate("choice.drawn") == [1]
    for index in (0, 2, 3):
        page.evaluate(f"choose(stacks[{index}])")
        assert page.text("#absent code") == f"--stack '~{index}'"


def test_plots_hold_every_fitted_stack(page, mixed):
    page.open(mixed)
    bars = [title.split(": ") for title in page.each("#plot-volume title")]
    assert [count for _, count in bars] == ["1 fine", "1 warning", "1 warning", "1 fine"]
    for (span, _), radius in zip(bars, (3, 5, 10, 30), strict=True):
        low, high = (float(end.replace(",", "")) for end in span.split(" to "))
        assert low < np.pi * radius**2 * 12 < high
    page.click("#plot-net path.warning")
    assert page.text("#details .badge") == "warning"


def test_users_text_stays_text(page, fit, report):
    stacks = {name: broken_tube() for name in [*HOSTILE, "a\nb\u202ec"]}
    surfaces, contours = fit(stacks, units="<b>mm</b>")
    with h5py.File(surfaces, "r+") as file:
        file["stacks/message"][: len(HOSTILE)] = HOSTILE
        file["stacks/message"][-1] = b"bad \xff byte"
        file.attrs["device"] = HOSTILE[0]
    page.open(report(surfaces.rename(surfaces.with_name(HOSTILE[1])), contours))
    assert page.names() == [*HOSTILE, "a␊b\ufffdc"]
    assert page.each("#rows td:last-child")[:-1] == HOSTILE
    assert page.text("h1") == HOSTILE[1]
    assert HOSTILE[0] in page.each("#settings dd")
    for name in HOSTILE:
        page.show(name)
        assert page.text("#details h3 .given") == name
    assert page.each("img, b") == []
    assert page.evaluate("window.ran") is None
    page.resize(340, 700)
    page.settle()
    assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_dark_and_light(page, mixed):
    page.open(mixed)
    looks = "[getComputedStyle(document.body).backgroundColor, viewer.paints.net.colour]"
    light = page.evaluate(looks)
    page.set_scheme("dark")
    page.settle()
    assert all(a != b for a, b in zip(light, page.evaluate(looks), strict=True))


def test_nothing_to_plot_or_draw(page, fit, report):
    page.open(report(fit({"nan": broken_tube()})[0]))
    assert page.text("#absent code") == "--contours CONTOURS.h5"
    assert page.each("#figures .note") == ["No stack has this measure."] * 4
    page.open(report(*fit({})))
    assert page.text("#verdict").startswith("0 stacks")


def test_extreme_values(page, fit, report):
    far = [[[1.7e308, -1.7e308, 0], [-1.7e308, 1.7e308, np.inf], [-1.7e308, 1.7e308, 0]]]
    stacks = {"far": far, "dot": [[[1, 2, 3]]], "nan": [[[np.nan] * 3]]}
    files = fit({**stacks, "a": np.multiply(tube(), 1e-30), "b": tube()})
    with h5py.File(files[0], "r+") as file:
        file["stacks/volume"][4] = -1
        file["stacks/residual"][3:] = [5e-324, 1.7e308]
        file["stacks/stray"][3:] = [5e-324, np.inf]
    page.open(report(*files))
    for name in [*stacks, "a"]:
        page.show(name)
        assert page.each("#absent", "node.hidden") == [name != "nan"]
    assert "Not drawn: 1 stack at 0 or less" in page.text("#plot-volume")
    assert "NaN" not in page.text("#figures, #totals, #ruler")


def test_ten_thousand_stacks(page, fit, report):
    def stack(i):
        return [circle(1 + i, z, count=5) for z in (0, 1)] if i % 100 else []

    path = report(*fit({f"patient {i}/liver": stack(i) for i in range(10_000)}))
    assert path.stat().st_size < 1_600_000
    page.open(path)
    assert page.evaluate("document.querySelectorAll('*').length") < 2000
    assert page.text("#range") == "1\u201325 of 10,000"
    page.click("#sort-volume")
    page.click("#next-page")
    assert page.names()[0] == "patient 9974/liver"
    page.search("7777")
    assert page.names() == ["patient 7777/liver"]
    page.click("#groups .all")
    assert page.text("#range") == "1\u201325 of 100"
