"""Settings beyond those of release 1.0, and the topology that a surfaces file stores."""

import h5py
import numpy as np
import pytest
from export_shapes import STACKS, tube
from layouts import save_stacks


@pytest.fixture
def fit(stackloft, tmp_path):
    def run(*options, stacks=None, name="out.h5", expect=0, **attributes):
        contours = save_stacks(tmp_path / "in.h5", stacks or {"a": tube()}, **attributes)
        arguments = "-o", tmp_path / name, "--backend", "cpu", *options
        return tmp_path / name, stackloft("fit", contours, *arguments, expect=expect).stderr

    return run


@pytest.mark.parametrize(
    ("options", "attributes", "recorded"),
    [
        ([], {}, ["auto", "auto", "auto", ""]),
        (["--corners", 37.5, "--patches", "on"], {"axes": "LPS"}, [37.5, "on", "even-odd", "LPS"]),
        (
            ["--corners", "off", "--nesting", "auto"],
            {"axes": "RAS"},
            ["off", "auto", "auto", "RAS"],
        ),
        (["--patches", "off", "--nesting", "even-odd"], {}, ["auto", "off", "even-odd", ""]),
    ],
)
def test_settings_are_recorded(fit, options, attributes, recorded):
    with h5py.File(fit(*options, **attributes)[0]) as file:
        assert [file.attrs[key] for key in ("corners", "patches", "nesting", "axes")] == recorded


@pytest.mark.parametrize("angle", ["0", "-1", "180", "nan", "30deg", ""])
def test_a_bad_angle_is_refused(fit, angle):
    assert "--corners" in fit(f"--corners={angle}", expect=2)[1]


@pytest.mark.parametrize(
    "option", ["--corners=30", "--patches=on", "--branches=step", "--nesting=even-odd"]
)
def test_other_settings_are_neither_reused_nor_merged(stackloft, fit, tmp_path, option):
    said = f"its {option[2:].partition('=')[0]} is"
    first, _ = fit("--shard", "0/2")
    assert said in fit("--shard", "0/2", "--reuse", option, expect=1)[1]
    second, _ = fit("--shard", "1/2", option, name="second.h5")
    assert said in stackloft("merge", first, second, "-o", tmp_path / "all.h5", expect=1).stderr


def test_doubts_reach_the_result_and_count_as_input(stackloft, tmp_path):
    source = save_stacks(tmp_path / "in.h5", dict.fromkeys("abc", tube()))
    command = "fit", source, "-o", tmp_path / "out.h5", "--backend", "cpu"
    stackloft(*command)
    with h5py.File(source, "r+") as file:
        file.create_dataset("doubts", data=["", "slight", "grave"], dtype=h5py.string_dtype())
        file["doubt_warns"] = [0, 0, 1]
    assert "other input" in stackloft(*command, "--reuse", expect=1).stderr
    stackloft(*command, "--force")
    with h5py.File(tmp_path / "out.h5") as file:
        assert file["stacks/status"][()].tolist() == [0, 0, 1]
        assert file["stacks/causes"][()].tolist() == [0, 1 << 11, 1 << 11]
        assert file["stacks/message"].asstr()[()].tolist() == ["", "slight", "grave"]


def test_the_file_says_how_the_ends_meet(fit):
    stacks = {name: STACKS[name] for name in ("ball", "fork", "cup")}
    with h5py.File(fit(stacks=stacks)[0]) as file:
        group = file["surfaces"]
        assert group["end_kind"][()].tolist() == [[2, 2], [0, 3], [3, 0], [3, 0], [0, 3], [2, 3]]
        assert group["end_link"][1:].tolist() == [[-1, 0], [0, -1], [0, -1], [-1, 0], [-1, 0]]
        assert group["parent"][()].tolist() == [-1, -1, -1, -1, -1, 0]
        assert np.allclose(group["end_apex"][4], [[0, 0, 0], [0, 0, 20]])
        assert np.allclose(file["stacks/normal"], [0, 0, 1])


@pytest.mark.parametrize(
    ("dataset", "value"), [("end_kind", 5), ("end_kind", 4), ("parent", 1), ("end_apex", np.nan)]
)
def test_a_damaged_topology_costs_only_its_stack(stackloft, fit, tmp_path, dataset, value):
    path, _ = fit(stacks={"a": tube(), "b": tube()})
    with h5py.File(path, "r+") as file:
        file["surfaces"][dataset][0] = value
    arguments = "--format", "stl", "--backend", "cpu", "-o", tmp_path / "meshes"
    assert "'a' is damaged" in stackloft("export", path, *arguments, expect=3).stderr
    assert [each.name for each in (tmp_path / "meshes").iterdir()] == ["b.stl"]
