"""Export in each format of meshes and solids, beside the fit."""

from functools import partial

from ..bench import CPU, MIB, Bench, Job
from ..meshes import read_triangles
from ..tables import Plot, Table

FORMATS = ("stl", "ply", "obj", "vtkhdf", "step")


def run(bench: Bench) -> list[Table]:
    surfaces, count = bench.fit_sample("fitted"), len(bench.sample)
    bench.time_export(surfaces, "stl")
    triangles = sum(len(read_triangles(path)) for path in bench.meshes.iterdir())
    jobs: dict[str, Job] = {"fit": bench.job(bench.write("sample", bench.sample, count), *CPU)}
    jobs |= {form: partial(bench.time_export, surfaces, form) for form in FORMATS}
    runs = bench.race(jobs)
    return [
        Table(
            "export",
            "Export",
            f"CPU-only, on {count:,} stacks. At the default chord error their meshes have "
            f"{triangles:,} triangles.",
            ["run", "seconds", "spread %", "CPU seconds", "CPU time over the fit", "MiB written"],
            [
                [name, r.seconds, r.spread, r.cpu, r.cpu / runs["fit"].cpu, r.written / MIB]
                for name, r in runs.items()
            ],
            Plot("bars", ["CPU seconds"], "CPU seconds"),
        )
    ]
