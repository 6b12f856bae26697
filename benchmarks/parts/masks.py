"""From a label volume to STL files, against VTK's flying edges with smoothing."""

import re
import sys
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np

from ..bench import CPU, WRITTEN, Bench, Job, Run, middle, with_cpu
from ..labels import read_volumes, write_abdomen
from ..meshes import read_triangles, volume
from ..process import interleave, timed
from ..tables import Cell, Plot, Table

PEER = "benchmarks.peers.flying_edges"


def our_steps(bench: Bench, labels: Path) -> dict[str, Job]:
    """Each step reads what the one before has left, so they must first run in order."""
    contours = bench.scratch / "labels.h5"
    command = [bench.program, "import", labels, "-o", contours, "--labels", "--force", "--quiet"]
    return {
        "import": lambda: Run(timed(command, WRITTEN)[0]),
        "fit": lambda: Run(bench.fit(contours, *CPU, "--force")),
        "export": partial(bench.time_export, bench.output, "stl"),
    }


def time_peer(labels: Path, folder: Path) -> Run:
    seconds, cpu = map(float, timed([sys.executable, "-m", PEER, labels, folder])[1].split())
    return Run(seconds, cpu=cpu)


def judge(folder: Path, truths: dict[int, float]) -> list[Cell]:
    """The triangles, and the median and worst volume error in %. A label with no mesh misses all of
    its volume. A file's name ends in its label, unless the volume has only one."""
    volumes, triangles = dict.fromkeys(truths, 0.0), 0
    for path in folder.iterdir():
        mesh = read_triangles(path)
        number = re.search(r"\d+$", path.stem)
        label = int(number[0]) if number and len(truths) > 1 else min(truths)
        volumes[label] = volumes.get(label, 0) + volume(mesh)
        triangles += len(mesh)
    errors = [100 * abs(volumes[label] / truth - 1) for label, truth in truths.items()]
    return [triangles, float(np.median(errors)), max(errors)]


def run(bench: Bench) -> list[Table]:
    labels = bench.labels or write_abdomen(
        bench.scratch / "abdomen.nii.gz", 4 if bench.quick else 40
    )
    truths, theirs = read_volumes(labels), bench.scratch / "vtk"
    theirs.mkdir()
    steps = our_steps(bench, labels)
    peer = f"VTK {version('vtk')}"
    jobs = {step: with_cpu(job) for step, job in steps.items()}
    jobs[peer] = partial(time_peer, labels, theirs)
    runs = {name: middle(repeats) for name, repeats in interleave(jobs, bench.repeats).items()}
    ours = [runs[step] for step in steps]
    runs["stackloft"] = Run(sum(one.seconds for one in ours), cpu=sum(one.cpu for one in ours))
    results = {peer: judge(theirs, truths), "stackloft": judge(bench.meshes, truths)}
    rows: list[list[Cell]] = []
    for name in peer, "stackloft", *steps:
        times = runs[name].seconds, runs[name].cpu, runs[name].cpu / runs[peer].cpu
        rows.append([name, *times, *results.get(name, [None] * 3)])
    source = labels.name if bench.labels else "a generated volume"
    heads = ["run", "seconds", "CPU seconds", "CPU time over VTK", "triangles"]
    return [
        Table(
            "masks",
            "From masks to meshes",
            f"The {len(truths)} labels of {source}, each to an STL file. stackloft is its three "
            "commands, CPU-only, with their start-ups. VTK runs `vtkDiscreteFlyingEdges3D` in each "
            "label's box, then `vtkWindowedSincPolyDataFilter`; Python's start-up and imports are "
            "not counted. Errors are against the volume of the voxels.",
            [*heads, "volume error %, median", "worst"],
            rows,
            Plot("bars", ["CPU seconds"], "CPU seconds"),
        )
    ]
