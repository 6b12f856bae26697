"""The command line of the benchmark."""

import argparse
import signal
import sys
import tempfile
import time
from pathlib import Path

from .bench import Bench
from .files import BenchmarkError, read_stacks
from .parts import (
    backends,
    batch,
    cohort,
    compact,
    earlier,
    export,
    floor,
    growth,
    left_out,
    masks,
    memory,
    opencascade_peer,
    paper,
    scipy_peer,
    threads,
)
from .process import ROOT
from .report import Report
from .tables import show

PARTS = {
    "cohort": cohort,
    "earlier": earlier,
    "export": export,
    "masks": masks,
    "backends": backends,
    "scipy": scipy_peer,
    "opencascade": opencascade_peer,
    "threads": threads,
    "batch": batch,
    "growth": growth,
    "floor": floor,
    "memory": memory,
    "paper": paper,
    "compact": compact,
    "left-out": left_out,
}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def path(text: str) -> Path:
    return Path(text).resolve()


def make_parser() -> argparse.ArgumentParser:
    parts = "".join(f"  {name:13}{module.__doc__}\n" for name, module in PARTS.items())
    parser = argparse.ArgumentParser(
        prog="benchmarks/run.sh",
        usage="%(prog)s [PART...] [options] [-- OPTIONS OF EVERY FIT]",
        description=f"Measure stackloft. The parts, of which all run if none is named:\n{parts}",
        epilog="example:\n  %(prog)s backends threads --contours mine.h5 -- --method park",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("parts", nargs="*", help=argparse.SUPPRESS)
    add("--contours", type=path, metavar="FILE", help="stacks to use (a generated cohort)")
    add("--labels", type=path, metavar="FILE", help="a NIfTI volume for masks (a generated one)")
    add("--earlier", type=path, metavar="FILE", help="another stackloft to compare with")
    add("--stacks", type=positive, metavar="N", help="repeat or cut them to this many (240)")
    add("--repeats", type=positive, metavar="N", help="runs behind each time (3)")
    add("--quick", action="store_true", help="small sizes, to see that all works")
    add("--whole-peers", action="store_true", help="time the peers on every stack, not a share")
    add("--peer-limit", type=positive, metavar="S", help="seconds a stack for OpenCASCADE (30)")
    add("--program", type=path, metavar="FILE", help="the stackloft to measure (a fresh build)")
    add("--out", type=path, metavar="DIR", help="a new folder for results (in build/benchmarks)")
    add("--scratch", type=path, metavar="DIR", help="where the large files go (the same folder)")
    add("--list-needs", action="store_true", help=argparse.SUPPRESS)  # for run.sh
    return parser


def parse(words: list[str]) -> argparse.Namespace:
    parser, cut = make_parser(), [*words, "--"].index("--")
    given = parser.parse_intermixed_args(words[:cut])
    given.parts = list(dict.fromkeys(given.parts or PARTS))
    given.fit_options = words[cut + 1 :]
    given.out = given.out or ROOT / "build/benchmarks" / time.strftime("%Y%m%d-%H%M%S")
    for part in given.parts:
        if part not in PARTS:
            parser.error(f"{part!r} is not one of {', '.join(PARTS)}")
    if not given.program and not given.list_needs:
        parser.error("--program is required, unless benchmarks/run.sh builds it")
    if given.out.exists() and (not given.out.is_dir() or any(given.out.iterdir())):
        parser.error(f"{given.out} exists; name a new or an empty folder")
    return given


def make_bench(given: argparse.Namespace, scratch: Path) -> Bench:
    return Bench(
        program=given.program,
        scratch=scratch,
        contours=given.contours,
        labels=given.labels,
        earlier=given.earlier,
        stacks=given.stacks or (20 if given.quick else 240),
        repeats=given.repeats or (1 if given.quick else 3),
        quick=given.quick,
        whole_peers=given.whole_peers,
        peer_limit=given.peer_limit or (3 if given.quick else 30),
        fit_options=given.fit_options,
    )


def measure(bench: Bench, parts: list[str], out: Path) -> int:
    """A part that fails does not stop the others."""
    report = Report(bench, out)
    print(report.setting.markdown())
    for part in parts:
        print(f"Measuring {part}", file=sys.stderr)
        tables = []
        try:
            tables = PARTS[part].run(bench)
        except (BenchmarkError, OSError) as error:
            bench.give_up(part, error)
        bench.tidy()
        report.add(tables)
        for table in tables:
            print(table.markdown(), flush=True)
    print(report.remarks, f"Results: {out / 'report.md'}", sep="\n")
    return 0 if bench.complete else 3


def main() -> int:
    given = parse(sys.argv[1:])
    if given.list_needs:
        print(*given.parts, "" if given.program else "program")
        return 0
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so the scratch files are deleted
    try:
        if given.contours:
            read_stacks(given.contours, 1)
        given.out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="scratch-", dir=given.scratch or given.out) as name:
            return measure(make_bench(given, Path(name)), given.parts, given.out)
    except (BenchmarkError, OSError) as error:
        print(f"benchmarks: {show(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
