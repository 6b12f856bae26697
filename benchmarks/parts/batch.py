"""Speed by the size of a batch."""

from ..bench import CPU, Bench
from ..tables import Plot, Table

SIZES = (4_000, 32_000, 250_000, 2_000_000)  # points
DEFAULT = "default"


def run(bench: Bench) -> list[Table]:
    series = {"CPU-only, lapacke": (*CPU, "--solver", "lapacke")} | {
        f"{label}, batched": (*options, "--solver", "batched")
        for label, options in bench.backends.items()
    }
    sizes: dict[int | str, tuple[object, ...]] = {
        size: ("--batch-points", size) for size in (SIZES[:2] if bench.quick else SIZES)
    }
    sizes[DEFAULT] = ()
    count = -(-bench.stacks // 2)
    contours = bench.write("half", bench.distinct, count)
    runs = bench.race(
        {
            (size, label): bench.job(contours, *options, *sizes[size])
            for size in sizes
            for label, options in series.items()
        }
    )
    return [
        Table(
            "batch",
            "Batch size",
            f"Stacks a second on {count:,} stacks, by `--batch-points`.",
            ["points a batch", *series],
            [[size, *(count / runs[size, label].seconds for label in series)] for size in sizes],
            Plot("bars", list(series), "stacks a second"),
        )
    ]
