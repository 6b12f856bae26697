"""Follows the tutorials from their own text.

Each `sh` or `python` block of a page is a step, and the `text` block right after it shows what it
prints. Run as a script, this writes today's output into those blocks:

    STACKLOFT_BUILD=build python tests/cli/tutorials.py
"""

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from conftest import BUILD, ROOT

PAGES = sorted((ROOT / "docs").glob("tutorial*.md"))
STEP = re.compile(
    r"^```(?P<language>sh|python)\n(?P<code>.*?)^```\n(?:\n```text\n(?P<shown>.*?)^```\n)?",
    flags=re.M | re.S,
)
END_OF_STEP = "-- end of step --"
RUNNERS = {
    "sh": (["bash", "-euo", "pipefail"], f"echo '{END_OF_STEP}'\n"),
    "python": ([sys.executable, "-u"], f"print('{END_OF_STEP}')\n"),
}
OF_THE_MACHINE = re.compile(
    r"(?:(?<=^backend )|(?<=^backend: )|(?<=, in )(?=[\d.]+ s )).*|^<stdin>:\d+", flags=re.M
)
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def follow(page, folder, environment):
    """What each step prints, in a folder that has only the sample."""
    steps = list(STEP.finditer(page.read_text()))
    (language,) = {step["language"] for step in steps}
    command, end = RUNNERS[language]
    shutil.copy(ROOT / "datasets/phantom.dcm", folder)
    done = subprocess.run(
        command,
        input="".join(step["code"] + end for step in steps),
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=900,
    )
    assert done.returncode == 0, done.stdout
    return OF_THE_MACHINE.sub("...", done.stdout).split(END_OF_STEP + "\n")[:-1]


def shown(page):
    return [step["shown"] or "" for step in STEP.finditer(page.read_text())]


def lines_agree(printed, expected):
    """The words must be the same. Another compiler may choose a slightly different net or mesh."""
    if NUMBER.sub("0", printed).split() != NUMBER.sub("0", expected).split():
        return False
    share = 0.1 if re.search("triangles|control points", expected) else 0.005
    pairs = zip(NUMBER.findall(printed), NUMBER.findall(expected), strict=True)
    return all(math.isclose(float(a), float(b), rel_tol=share) for a, b in pairs)


def agree(printed, expected):
    ours, theirs = printed.splitlines(), expected.splitlines()
    return len(ours) == len(theirs) and all(map(lines_agree, ours, theirs))


def environment_of(build):
    return {"PATH": f"{build}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": f"{build}/python"}


def refresh(page):
    with tempfile.TemporaryDirectory() as folder:
        outputs = iter(follow(page, Path(folder), environment_of(BUILD)))

    def with_output(step):
        code, printed = f"```{step['language']}\n{step['code']}```\n", next(outputs)
        return f"{code}\n```text\n{printed}```\n" if printed else code

    page.write_text(STEP.sub(with_output, page.read_text()))


if __name__ == "__main__":
    for tutorial in PAGES:
        refresh(tutorial)
