"""Programs built for release 1.0 still run, and every command reads its files whole."""

import csv
import json
import re
import subprocess

import h5py
import numpy as np
import pytest
import trimesh
from batches import CPU
from conftest import ROOT, output, sanitizer_flags
from layouts import load_fitted, load_stacks
from reports import blocks

OLD = ROOT / "tests/data/release-1.0"
OLD_HEADER = re.sub(r"/\*.*?\*/", "", (OLD / "stackloft.h").read_text(), flags=re.S)
OLD_FUNCTIONS = sorted(re.findall(r"\b(sl_\w+)\(", OLD_HEADER))
# A part of each stack's file name, and the Euler characteristic of its boundary.
SOLIDS = {"fork": 2, "ring": 0, "cavity": 4, "ball": 2, "Gef": 2}


# ---- The interface ----


def pinned_expressions():
    """Everything of 1.0's header that a compiler builds into a program."""
    yield from ("SL_AUTO", "SL_OFF")
    for kind, body, name in re.findall(r"typedef (struct|enum) {(.*?)} (\w+);", OLD_HEADER, re.S):
        yield from (f"sizeof({name})", f"_Alignof({name})")
        if kind == "enum":
            # A release may add causes at the end.
            yield from (value for value in re.findall(r"\w+", body) if value != "SL_CAUSE_COUNT")
            continue
        for member in re.findall(r"(\w+)(?:\[\w+\])*[,;]", body):
            yield from (f"offsetof({name}, {member})", f"sizeof((({name} *)0)->{member})")


def test_structs_enums_and_prototypes_are_those_of_1_0(tmp_path):
    """The old prototypes are declared again, which is an error if a new one differs."""
    prototypes = re.findall(r"^[\w *]+\bsl_\w+\([^;]*;", OLD_HEADER, flags=re.M)
    lines = [f'printf("{text} = %g\\n", (double)({text}));' for text in pinned_expressions()]
    source = ["#include <stdio.h>", "#include <stackloft.h>", *prototypes, "int main(void) {"]
    (tmp_path / "pins.c").write_text("\n".join([*source, *lines, "}\n"]))

    def pins(include):
        output("cc", "-std=c11", "-I", include, tmp_path / "pins.c", "-o", tmp_path / "pins")
        return output(tmp_path / "pins").splitlines()

    old = pins(OLD)
    assert len(prototypes) == len(OLD_FUNCTIONS) == 42
    assert {"SL_STAGE_COUNT = 8", "offsetof(sl_options, beta) = 32"} < set(old)
    assert pins(ROOT / "host/include") == old


def test_the_frozen_version_node_holds_the_functions_of_1_0():
    assert (ROOT / "host/package/functions-1.0.txt").read_text().split() == OLD_FUNCTIONS


def test_the_example_of_1_0_runs_unrebuilt(build, tmp_path):
    """It is linked against what a linker saw of 1.0: its soname, and names with no versions."""
    names, library, vase = tmp_path / "names.c", tmp_path / "libold.so", tmp_path / "vase"
    names.write_text("".join(f"void {name}(void) {{}}\n" for name in OLD_FUNCTIONS))
    output("cc", "-shared", "-fPIC", "-Wl,-soname,libstackloft.so.1", names, "-o", library)
    output("cc", *sanitizer_flags(build), "-I", OLD, OLD / "vase.c", library, "-lm", "-o", vase)
    said = output(vase, tmp_path / "vase.h5", LD_LIBRARY_PATH=str(build))
    assert float(re.search(r"radius ([\d.]+)", said)[1]) == pytest.approx(30, abs=0.01)
    volume = np.pi * (30**2 + 10**2 / 2) * 100
    assert load_fitted(tmp_path / "vase.h5")["vase"].volume == pytest.approx(volume, rel=1e-3)


# ---- The files ----


def datasets(path):
    with h5py.File(path) as file:
        return {item.name: item[()] for group in file.values() for item in group.values()}


def test_merge_joins_its_shards_into_its_whole(stackloft, tmp_path):
    stackloft("merge", OLD / "shard-1.h5", OLD / "shard-0.h5", "-o", tmp_path / "all.h5")
    merged = datasets(tmp_path / "all.h5")
    for name, values in datasets(OLD / "closed.h5").items():
        np.testing.assert_array_equal(merged[name], values, err_msg=name)
    with h5py.File(OLD / "closed.h5") as old, h5py.File(tmp_path / "all.h5") as new:
        assert dict(new.attrs).items() >= dict(old.attrs).items()
    assert_meshes_are_the_solids(stackloft, tmp_path / "all.h5", tmp_path / "meshes", "stl")


@pytest.mark.parametrize("name", ["closed.h5", "open.h5", "shard-0.h5", "shard-1.h5"])
def test_info_report_and_the_table_have_every_stack(stackloft, tmp_path, name):
    fitted = load_fitted(OLD / name)
    found = json.loads(stackloft("info", OLD / name, "--json").stdout)
    with h5py.File(OLD / name) as file:
        assert found.items() >= dict(file.attrs).items()
        assert found["points"] == len(file["points/uv"])
    assert found["fine"] == len(fitted)
    assert found["control_points"] == sum(one.net_size for one in fitted.values())

    stackloft("export", OLD / name, "-o", tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {row["name"]: row for row in csv.DictReader(file)}
    assert list(rows) == list(fitted)
    for key, one in fitted.items():
        assert float(rows[key]["area"]) == one.area
        assert int(rows[key]["surfaces"]) == len(one.surfaces)

    contours = [] if name == "open.h5" else ["--contours", OLD / "contours.h5"]
    stackloft("report", OLD / name, "-o", tmp_path / "report.html", *contours)
    data = blocks(tmp_path / "report.html")
    assert [row[0] for row in data["stacks"]] == list(fitted)
    for index, one in enumerate(fitted.values()):
        assert len(data[f"shape-{index}"]["surfaces"]) == len(one.surfaces)


def exported(folder, stem):
    [path] = folder.glob(f"*{stem}*")
    return path


def assert_meshes_are_the_solids(stackloft, surfaces, folder, kind):
    stackloft("export", surfaces, "--format", kind, "-o", folder, *CPU)
    for (stem, euler), one in zip(SOLIDS.items(), load_fitted(surfaces).values(), strict=True):
        mesh = trimesh.load_mesh(exported(folder, stem))
        assert mesh.is_watertight and mesh.euler_number == euler, stem
        assert mesh.volume == pytest.approx(one.volume, rel=0.005), stem


@pytest.mark.parametrize("kind", ["stl", "ply", "obj"])
def test_meshes_keep_its_branches_holes_and_poles(stackloft, tmp_path, kind):
    assert_meshes_are_the_solids(stackloft, OLD / "closed.h5", tmp_path, kind)


def test_its_open_sections_stay_open(stackloft, tmp_path):
    stackloft("export", OLD / "open.h5", "-o", tmp_path / "a.stl", "--stack", "sheet", *CPU)
    mesh = trimesh.load_mesh(tmp_path / "a.stl")
    assert mesh.euler_number == 1
    assert mesh.area == pytest.approx(load_fitted(OLD / "open.h5")["sheet"].area, rel=0.01)


def test_vtkhdf_holds_the_same_meshes(stackloft, tmp_path):
    for kind in ("stl", "vtkhdf"):
        stackloft("export", OLD / "closed.h5", "--format", kind, "-o", tmp_path / kind, *CPU)
    for stem in SOLIDS:
        mesh = trimesh.load_mesh(exported(tmp_path / "stl", stem))
        with h5py.File(exported(tmp_path / "vtkhdf", stem)) as file:
            assert len(file["VTKHDF/Points"]) == len(mesh.vertices)


def test_step_solids_have_its_volumes(stackloft, build, tmp_path):
    stackloft("export", OLD / "closed.h5", "--format", "step", "-o", tmp_path)
    if not (build / "tests/check_step").exists():
        pytest.skip("OpenCASCADE was not found")
    for stem, one in zip(SOLIDS, load_fitted(OLD / "closed.h5").values(), strict=True):
        found = json.loads(
            subprocess.check_output([build / "tests/check_step", exported(tmp_path, stem)])
        )
        assert found["valid"] and found["volume"] == pytest.approx(one.volume, rel=1e-3), stem


def test_its_contours_are_described_and_fitted_whole(stackloft, tmp_path):
    found = json.loads(stackloft("info", OLD / "contours.h5", "--json").stdout)
    assert [found[key] for key in ("stacks", "contours", "points", "units")] == [5, 26, 290, "mm"]
    stackloft("fit", OLD / "contours.h5", "-o", tmp_path / "new.h5", *CPU, "--save-parameters")
    stacks = load_stacks(OLD / "contours.h5")
    for name, one in load_fitted(tmp_path / "new.h5", stacks).items():
        points = np.vstack(stacks[name])
        assert (one.on >= 0).all()
        for index, surface in enumerate(one.surfaces):
            own = one.on == index
            np.testing.assert_allclose(surface(one.uv[own]), points[own], rtol=0, atol=1e-8)
