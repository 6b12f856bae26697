"""What every part works with: the program, the stacks and a scratch folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from .files import Fitted, Stack, read_attributes, read_fitted, read_stacks, write_stacks
from .process import timed

WRITTEN = (0, 3)  # the exit statuses of a fit that has a result
SAMPLE = 12  # generated stacks in a table with a row a stack


@dataclass
class Bench:
    program: Path
    scratch: Path
    contours: Path | None
    stacks: int
    quick: bool
    fit_options: Sequence[str]

    def generate(self, name: str, stacks: int, *options: object) -> Path:
        path = self.scratch / f"{name}.h5"
        timed([self.program, "generate", "-o", path, "--force", "--stacks", stacks, *options])
        return path

    @cached_property
    def source(self) -> Path:
        return self.contours or self.generate("source", self.stacks, "--shape", "organ")

    @cached_property
    def attributes(self) -> dict[str, Any]:
        return read_attributes(self.source)

    @cached_property
    def distinct(self) -> list[Stack]:
        return read_stacks(self.source, self.stacks)

    @property
    def sample(self) -> list[Stack]:
        return self.distinct if self.contours else self.distinct[:SAMPLE]

    def write(self, name: str, stacks: Sequence[Stack], count: int) -> Path:
        return write_stacks(self.scratch / f"{name}.h5", stacks, count, self.attributes)

    def fit_command(self, contours: Path, output: Path, options: Sequence[object]) -> list[object]:
        """A part's own options come last, and so prevail over the user's."""
        return [self.program, "fit", contours, "-o", output, "--quiet", *self.fit_options, *options]

    def surfaces(self, contours: Path, *options: object) -> list[Fitted]:
        output = self.scratch / "surfaces.h5"
        timed(self.fit_command(contours, output, options), WRITTEN)
        fitted = read_fitted(output)
        output.unlink()
        return fitted
