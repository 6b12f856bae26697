"""Importing folders and mixes of files."""

import ctypes
import gzip
import os
import resource
import subprocess

import numpy as np
import pytest
from medical_files import assert_same, rings, run_import, save_dicom, structure_set

TUBE = rings([0, 3, 6])
PR_CAPBSET_DROP = 24


def save_table(path, header="x,y,z"):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.vstack(TUBE), delimiter=",", header=header, comments="")
    return path


@pytest.fixture
def load(stackloft, tmp_path):
    return lambda *names, **keywords: run_import(
        stackloft, tmp_path, *names, cwd=tmp_path, **keywords
    )


def test_names_are_in_natural_order_and_traceable(load, tmp_path):
    for name in ("p10/t.csv", "p2/t.csv", "p2/t.txt", "p2/deep/er/1.2.3.TSV", "p1/t.csv"):
        save_table(tmp_path / "in" / name)
    found = load("in/")
    assert list(found.stacks) == ["p1/t", "p2/deep/er/1.2.3", "p2/t", "p2/t (2)", "p10/t"]
    assert found.sources["p2/t (2)"] == "in/p2/t.txt"
    assert list(load("in/p1/t.csv").stacks) == list(load("in/p1").stacks) == ["t"]
    for arguments in (["in/p10", "in/p1/."], ["in/p10/t.csv", tmp_path / "in/p1/t.csv"]):
        assert list(load(*arguments).stacks) == ["p10/t", "p1/t"]


def test_odd_file_names_become_printable(load, tmp_path):
    save_table(tmp_path / "in" / os.fsdecode(b"c\x9cur\x1b[2J\n.csv"))
    (tmp_path / "in/bad\x1b[2J.csv").touch()
    found = load("in", expect=3)
    assert list(found.stacks) == ["cœur?[2J?"]
    assert "\x1b" not in found.said


def test_links_pipes_and_clutter(load, tmp_path):
    table = save_table(tmp_path / "in/a/t.csv")
    (tmp_path / "in/a/loop").symlink_to("..")
    (tmp_path / "in/b.csv").symlink_to(table)
    (tmp_path / "in/outside").symlink_to(save_table(tmp_path / "other/u.csv").parent)
    os.mkfifo(tmp_path / "in/pipe.csv")
    (tmp_path / "in/._t.csv").write_bytes(b"\0\5\26\7")
    (tmp_path / "in/README.txt").write_text("Drawn in 2024 on 3 scanners.\n")
    (tmp_path / "in/picture.png").write_bytes(b"\x89PNG")
    found = load("in", "in/b.csv", "in/a")
    assert list(found.stacks) == ["a/t", "b", "outside/u"]
    assert "Skipped 3 other files, 3 paths reached twice." in found.said


def test_failures_are_listed_and_stop_nothing(load, tmp_path):
    save_table(tmp_path / "in/good.csv")
    (tmp_path / "in/dangling").symlink_to("nowhere")
    (tmp_path / "in/self").symlink_to("self")
    (tmp_path / "in/junk.dcm").write_bytes(bytes(range(256)) * 4)
    (tmp_path / "notes.txt").write_text("words\n")
    os.mkfifo(tmp_path / "pipe")
    found = load("missing", "pipe", "notes.txt", "in", "-q", expect=3)
    assert [name.split("/")[-1] for name in found.stacks] == ["good"]
    head, *listed = found.said.splitlines()
    assert head == "Failed to read 6 files or structures:"
    paths = ["missing", "pipe", "in/dangling", "in/junk.dcm", "in/self", "notes.txt"]
    assert [line.split(":")[0].strip() for line in listed] == paths


def obey_permissions():
    """Root reads everything, unless it gives up CAP_DAC_OVERRIDE and CAP_DAC_READ_SEARCH."""
    for capability in (1, 2):
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, capability, 0, 0, 0)


def test_what_may_not_be_read_is_listed(load, tmp_path):
    save_table(tmp_path / "in/good.csv")
    save_table(tmp_path / "in/locked.csv").chmod(0)
    (tmp_path / "in/shut").mkdir(0)
    readable = subprocess.run(["cat", tmp_path / "in/locked.csv"], preexec_fn=obey_permissions)
    found = load("in", expect=None, preexec_fn=obey_permissions)
    (tmp_path / "in/shut").rmdir()
    if readable.returncode == 0:
        pytest.skip("permissions are not enforced here")
    assert found.said.count("Permission denied") == 2
    assert list(found.stacks) == ["good"]


def test_nothing_to_import_writes_nothing(load, tmp_path):
    (tmp_path / "in").mkdir()
    assert "no closed contours" in load("in", expect=1).said
    assert os.listdir(tmp_path) == ["in"]


def test_outputs_and_inputs_are_not_replaced(stackloft, tmp_path):
    table = save_table(tmp_path / "t.csv")
    before = table.read_bytes()
    stackloft("import", tmp_path, "-o", tmp_path / "c.h5")
    assert "--force" in stackloft("import", tmp_path, "-o", tmp_path / "c.h5", expect=1).stderr
    stackloft("import", tmp_path, "-o", tmp_path / "c.h5", "--force")
    for source in (table, tmp_path):
        assert stackloft("import", source, "-o", table, "--force", expect=None).returncode in (1, 2)
    assert table.read_bytes() == before


def test_tables_beside_medical_files(load, tmp_path):
    save_table(tmp_path / "in/a.csv", "x [cm],y [cm],z [cm]")
    save_table(tmp_path / "in/b.csv")
    save_table(tmp_path / "in/c.csv", "x_px,y_px,z_px")
    save_dicom(tmp_path / "in/rs.dcm", structure_set({"heart": TUBE}))
    found = load("in", expect=3)
    assert list(found.stacks) == ["rs/heart", "a", "b"]
    assert_same(found.stacks["a"], [10 * c for c in TUBE])
    assert_same(found.stacks["b"], TUBE)
    assert (found.attributes["units"], found.attributes["caps"]) == ("mm", "slab")
    for words in ("from cm to mm", "taken to be in mm", "slab caps", "c.csv: it is in px"):
        assert words in found.said


def test_thousands_of_files_leak_no_descriptors(stackloft, tmp_path):
    original = save_dicom(tmp_path / "rs.dcm", structure_set({"a": TUBE}))
    for n in range(2000):
        (tmp_path / f"in/{n // 10}").mkdir(parents=True, exist_ok=True)
        os.link(original, tmp_path / f"in/{n // 10}/{n}")

    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))

    done = stackloft("import", tmp_path / "in", "-o", tmp_path / "c.h5", preexec_fn=limit)
    assert "Imported 2000 stacks" in done.stderr


def test_formats_that_are_not_read_are_named(load, tmp_path):
    save_table(tmp_path / "in/good.csv")
    files = {
        "a.mnc": (b"\x89HDF\r\n", "a MINC volume, which import does not read; convert it"),
        "b.am": (b"# AmiraMesh 3D", "an Amira or Avizo file"),
        "c.xlsx": (b"PK\3\4", "a spreadsheet, which import does not read; save it as CSV"),
        "d": (b"PK\3\4", "an archive"),
        "e.stl": (b"solid 1 2 3", "a mesh"),
        "f.raw": (bytes(9), "a file of bare voxels"),
    }
    for name, (content, _) in files.items():
        (tmp_path / "in" / name).write_bytes(content)
    in_folder = load("in", expect=3).said
    named = load(*(f"in/{name}" for name in files), expect=1).said
    assert "Failed to read 2 files" in in_folder
    assert "Failed to read 6 files" in named
    for _, words in files.values():
        assert words in in_folder
        assert words in named


def test_one_stack_takes_a_section_from_each_file(load, tmp_path):
    warped = [c + np.outer(np.sign(c[:, 0]), [0, 0, 1]) for c in rings(range(36, 0, -3))]
    for folder in ("blades/left", "blades/right"):
        (tmp_path / folder).mkdir(parents=True)
        for n, section in enumerate(warped):
            scale, header = (0.1, "x_cm y_cm z_cm") if n == 5 else (1, "x_mm y_mm z_mm")
            np.savetxt(tmp_path / folder / f"s{n}.txt", scale * section, header=header)
    (tmp_path / "blades/left/README.txt").write_text("Twelve sections.\n")
    found = load("blades", "--one-stack")
    assert list(found.stacks) == ["left", "right"]
    assert_same(found.stacks["left"], warped, within=1e-9)
    assert "from 24 files" in found.said
    as_a_shell_sorts = sorted(f"blades/right/s{n}.txt" for n in range(12))
    for arguments in (["blades/right/"], as_a_shell_sorts):
        assert_same(load(*arguments, "--one-stack").stacks["right"], warped, within=1e-9)
    (tmp_path / "blades/right/s3.txt").write_text("1 2 3\n4 5 6\n7 8 x\n1 1 1\n")
    found = load("blades", "--one-stack", expect=3)
    assert (len(found.stacks["right"]), found.warned) == (11, {"right"})


def test_gzipped_dicom(load, tmp_path):
    plain = save_dicom(tmp_path / "plain", structure_set({"a": TUBE})).read_bytes()
    (tmp_path / "rs.dcm.gz").write_bytes(gzip.compress(plain))
    (tmp_path / "cut.dcm.gz").write_bytes(gzip.compress(plain)[:-9])
    found = load("rs.dcm.gz", "cut.dcm.gz", expect=3)
    assert_same(found.stacks["rs/a"], TUBE)
    assert "cut.dcm.gz: it is cut short" in found.said
