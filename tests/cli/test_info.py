"""`info`, on both kinds of file."""

import json

import h5py
import pytest
from batches import CPU, barrels, with_failures
from layouts import load_fitted, save_stacks

FOLD, CROSSING = 1 << 9, 1 << 10
ODD_NAME = 'a "b"\\ \033[31m\n\N{GREEK SMALL LETTER ALPHA}\x9b'


def test_contours(stackloft, tmp_path):
    stacks = with_failures(barrels(6))
    path = save_stacks(tmp_path / "in.h5", stacks, units="mm", tolerance=0.5, caps="slab")
    sizes = [sum(map(len, stack)) for stack in stacks.values()]
    assert json.loads(stackloft("info", path, "--json").stdout) == {
        "format": "stackloft-contours",
        "version": 1,
        "layout": "flat",
        "units": "mm",
        "tolerance": 0.5,
        "caps": "slab",
        "stacks": 6,
        "contours": 30,
        "points": sum(sizes),
        "empty_stacks": 1,
        "most_stack_contours": 6,
        "most_stack_points": max(sizes),
    }
    assert ["stacks", "6"] in map(str.split, stackloft("info", path).stdout.splitlines())


@pytest.fixture(scope="module")
def surfaces(stackloft, tmp_path_factory):
    """Two failures, seven folds of which one also crosses, and a warning of a cause to come."""
    folder = tmp_path_factory.mktemp("info")
    contours = save_stacks(folder / "in.h5", with_failures(barrels(14)))
    stackloft("fit", contours, "-o", folder / "out.h5", *CPU, expect=3)
    with h5py.File(folder / "out.h5", "r+") as file:
        file["stacks/status"][6:] = 1
        file["stacks/causes"][6:] = [FOLD | CROSSING, *[FOLD] * 6, 1 << 31]
        file["stacks/name"][6] = ODD_NAME
        file["stacks/message"][6] = "near contour 3"
    return folder / "out.h5"


def test_surfaces_as_json(stackloft, surfaces):
    found = json.loads(stackloft("info", surfaces, "--json").stdout)
    assert [found[key] for key in ("stacks", "fine", "warned", "failed")] == [14, 4, 8, 2]
    assert (found["method"], found["beta"], found["backend"]) == ("minimal", 0.2, "cpu")
    assert found["control_points"] == sum(one.net_size for one in load_fitted(surfaces).values())
    assert found["causes"] == {
        "warned": {"fold": 7, "crossing": 1, "unknown": 1},
        "failed": {"empty": 1, "not finite": 1},
    }
    assert [problem["stack"] for problem in found["problems"]] == [1, 4, *range(6, 14)]
    assert found["problems"][2] == {
        "stack": 6,
        "name": ODD_NAME,
        "status": 1,
        "causes": ["fold", "crossing"],
        "message": "near contour 3",
    }


def test_surfaces_as_text(stackloft, surfaces):
    text = stackloft("info", surfaces).stdout
    groups = [group.splitlines() for group in text.split("\n\n")[1:]]
    assert [group[0] for group in groups] == [
        "failed, empty: 1",
        "failed, not finite: 1",
        "warned, fold: 7",
        "warned, crossing: 1",
        "warned, unknown: 1",
    ]
    assert groups[2][1].endswith("near contour 3") and "2 more" in groups[2][-1]
    assert "\033" not in text and "\x9b" not in text
    assert "'s12'" not in text and "'s12'" in stackloft("info", surfaces, "--all").stdout


def test_what_is_neither_gets_one_line(stackloft, tmp_path):
    (tmp_path / "text.h5").write_text("no")
    h5py.File(tmp_path / "bare.h5", "w").close()
    for name in ("missing.h5", "text.h5", "bare.h5"):
        done = stackloft("info", tmp_path / name, "--json", expect=1)
        assert name in done.stderr and done.stderr.count("\n") == 1 and not done.stdout
