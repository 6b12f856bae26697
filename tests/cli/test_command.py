"""What all commands share: the reading of options, the manual, and the process's streams."""

import os
import re
import subprocess

import pytest
from batches import barrels, names_in, same_bytes
from conftest import ROOT
from layouts import load_stacks, save_stacks

COMMANDS = sorted(path.stem for path in (ROOT / "host/cli/commands").glob("*.c"))


def options_in_help(stackloft, command):
    """{"--force": "--force", "--quiet": "-q, --quiet", ...}"""
    lines = re.findall(r"^  ((?:-\w, )?(--[\w-]+))", stackloft(command, "-h").stdout, flags=re.M)
    return {name: spelling for spelling, name in lines}


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_has_the_options_of_the_help(stackloft, command):
    page = command if command in ("import", "export") else "commands"
    manual = (ROOT / f"docs/{page}.md").read_text()
    section = manual.split(f"\n## {command}\n")[1].split("\n## ")[0]
    tables = "".join(re.findall(r"^\| option \|.*?\n\n", section + "\n", flags=re.M | re.S))
    named = re.findall(r"--[\w-]+", "".join(re.findall(r"^\| .*? \| ", tables, flags=re.M)))
    offered = set(options_in_help(stackloft, command))
    assert set(named) <= offered
    shared = {"--help", "--output", "--force", "--quiet"}
    assert offered - shared <= set(re.findall(r"--[\w-]+", section))


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - {"info", "devices"}))
def test_commands_that_write_share_their_options(stackloft, command):
    spellings = set(options_in_help(stackloft, command).values())
    assert {"-o, --output", "--force", "-q, --quiet"} <= spellings


def test_values_may_be_attached_and_two_dashes_end_the_options(stackloft, tmp_path):
    said = stackloft("generate", "--stacks=2", "-o", "-x.h5", "--slices", 3, cwd=tmp_path).stderr
    assert said == "wrote -x.h5: 2 stacks\n"
    assert "unknown option" in stackloft("info", "-x.h5", expect=2, cwd=tmp_path).stderr
    assert "contours            6\n" in stackloft("info", "--", "-x.h5", cwd=tmp_path).stdout
    assert not stackloft("generate", "--stacks", 1, "-o=y.h5", "-q", cwd=tmp_path).stderr
    assert names_in(tmp_path) == ["-x.h5", "y.h5"]


@pytest.mark.parametrize(
    "words, complaint",
    [
        ("", "Usage: stackloft COMMAND"),
        ("mrege", "did you mean 'merge'?"),
        ("help gen", "did you mean 'generate'?"),
        ("paint", "unknown command 'paint'\n"),
        ("info a --JSON", "did you mean '--json'?"),
        ("info a --external", "did you mean '--allow-external'?"),
        ("info a --colour", "unknown option '--colour'\n"),
        ("info a \033[2J", "unexpected argument '?[2J'"),
        ("info", "an input is missing"),
        ("merge a", "--output is required"),
        ("generate -o a --stacks=", "--stacks needs a value"),
        ("generate -o a --stacks 1x", "whole number from 1 to 10000000, not '1x'"),
        ("generate -o a --stacks 1 --seed 9223372036854775808", "--seed needs a whole number"),
    ],
)
def test_wrong_usage(stackloft, tmp_path, words, complaint):
    done = stackloft(*words.split(), expect=2, cwd=tmp_path)
    assert complaint in done.stderr and not done.stdout and not names_in(tmp_path)


def test_messages_never_land_in_an_output_that_took_the_place_of_stderr(stackloft, tmp_path):
    """Each table draws a note, which is printed while the output is open."""
    tables = tmp_path / "tables"
    tables.mkdir()
    for name in range(100):
        rows = (f"{x},{y},{z}\n" for z in range(3) for x, y in [(0, 0), (9, 0), (9, 9), (0, 9)])
        (tables / f"{name}.csv").write_text("a,b,c\n" + "".join(rows))
    assert "note:" in stackloft("import", tables, "-o", tmp_path / "open.h5").stderr
    stackloft("import", tables, "-o", tmp_path / "closed.h5", preexec_fn=lambda: os.close(2))
    assert same_bytes(tmp_path / "closed.h5", tmp_path / "open.h5")
    assert len(load_stacks(tmp_path / "closed.h5")) == 100


def test_stdout_that_is_full_is_an_error_and_one_that_nobody_reads_is_not(build, tmp_path):
    command = [build / "stackloft", "info", save_stacks(tmp_path / "in.h5", barrels(1))]
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "standard output" in done.stderr
    ours, theirs = os.pipe()
    os.close(ours)
    with open(theirs, "w") as unread:
        assert not subprocess.run(command, stdout=unread, stderr=subprocess.PIPE).stderr
