"""The manual against the product: its tutorials, sample, links, names of code and warnings."""

import csv
import re
import sys

import numpy as np
import pydicom
import pytest
import tutorials
from conftest import ROOT, output, sanitizer_flags

PAGES = [ROOT / "README.md", ROOT / "datasets/README.md", *sorted((ROOT / "docs").glob("*.md"))]
STRING = r'"(?:\\.|[^"\\])*"'


@pytest.mark.parametrize("page", tutorials.PAGES, ids=lambda page: page.stem)
def test_a_tutorial_prints_what_it_shows(build, tmp_path, page):
    if "python" in page.stem and sanitizer_flags(build):
        pytest.skip("an interpreter cannot load a library with sanitizers")
    printed = tutorials.follow(page, tmp_path, tutorials.environment_of(build))
    assert any(printed)
    for ours, shown in zip(printed, tutorials.shown(page), strict=True):
        assert tutorials.agree(ours, shown), f"{ours}\nis not\n{shown}\nSee tests/cli/tutorials.py."


def test_shown_output_may_differ_only_a_little():
    assert tutorials.agree("Lesion,0,117.81\n", "Lesion,0,117.9\n")
    for other in ["Lesion,1,117.81\n", "Lesion,0,116\n", "Kidney,0,117.81\n", ""]:
        assert not tutorials.agree("Lesion,0,117.81\n", other)


def contours_in(dataset):
    return [c.ContourData for roi in dataset.ROIContourSequence for c in roi.ContourSequence]


def test_the_phantom_and_its_true_volumes_come_from_its_script(tmp_path):
    said = output(sys.executable, ROOT / "datasets/phantom.py", tmp_path / "made.dcm")
    made, kept = map(pydicom.dcmread, [tmp_path / "made.dcm", ROOT / "datasets/phantom.dcm"])
    for ours, theirs in zip(contours_in(made), contours_in(kept), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=0.011)
    assert not any(element.value for element in kept.iterall() if element.VR == "PN")
    tutorial = (ROOT / "docs/tutorial.md").read_text()
    rows = list(csv.reader(said.splitlines()))[1:]
    assert len(rows) == 4 and rows[1][:2] == ["Lesion", f"{4 / 3 * np.pi * 3**3:.0f}"]
    for name, *volumes in rows:
        cells = re.search(rf"^\| {name} \| (\S+) \| (\S+) \|", tutorial, flags=re.M).groups()
        assert [cell.replace(",", "") for cell in cells] == volumes


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [p.name for p in (ROOT / "docs").glob("*.md") if f"(docs/{p.name}" not in readme] == []


@pytest.mark.parametrize("name", ["paper.md", "architecture.md"])
def test_the_code_that_a_page_names_is_there(name):
    page = (ROOT / "docs" / name).read_text()
    paths = re.findall(r"\b(?:host|io|kernels|python|tests|benchmarks)/[a-z_/]*(?:\.[a-z]+)?", page)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []
    for functions, path in re.findall(r"((?:`\w+\(\)`(?: and)? )+)in ([\w/]+\.[ch])", page):
        for function in re.findall(r"\w+\(", functions):
            assert function in (ROOT / path).read_text(), path


def sources():
    """The C files, with strings that are split over lines joined."""
    paths = [path for folder in ("host", "io") for path in (ROOT / folder).rglob("*.c")]
    return "".join(re.sub(r'"\s*\n\s*"', "", path.read_text()) for path in paths)


def test_each_warning_has_its_remedy():
    """The page quotes a few words of each."""
    rows = re.findall(r"^\|.*", (ROOT / "docs/warnings.md").read_text(), flags=re.M)
    quotes = re.findall(r'"([^"]+)"', "\n".join(rows))
    code = sources()
    assert [quote for quote in quotes if quote not in code] == []
    starts = r"SL_WARN\(|sl_notes_warn\(|sl_doubt_add\(\s*[^,]+,(?!\s*false)"
    calls = re.findall(rf'(?:{starts})(?:[^;{{}}"]|{STRING})*;', code)
    warnings = [call for call in calls if '"' in call]
    assert len(warnings) > 30
    assert [call for call in warnings if not any(quote in call for quote in quotes)] == []
