"""Measure stackloft. Options after -- go to every fit."""

import argparse
import sys
import tempfile
from pathlib import Path

from .bench import Bench
from .files import BenchmarkError
from .parts import left_out


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run.sh", description=__doc__)
    parser.add_argument("part", choices=["left-out"])
    parser.add_argument("--program", type=Path, required=True)
    parser.add_argument("--contours", type=Path)
    words = sys.argv[1:]
    cut = words.index("--") if "--" in words else len(words)
    given = parser.parse_args(words[:cut])
    contours = given.contours and given.contours.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            given.program.resolve(), Path(scratch), contours, 1200, False, words[cut + 1 :]
        )
        try:
            for table in left_out.run(bench):
                print(table.markdown())
        except BenchmarkError as error:
            print(error, file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
