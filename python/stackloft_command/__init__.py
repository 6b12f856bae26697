"""Starts the package's `stackloft` program. It stands apart so that NumPy need not be loaded."""

import os
import sys


def environment() -> dict[str, str]:
    """This process's environment, with the DICOM dictionaries of a self-contained wheel."""
    dictionaries = [
        os.path.join(folder, name)
        for folder in __path__
        for name in sorted(os.listdir(folder))
        if name.endswith(".dic")
    ]
    if dictionaries:
        return {**os.environ, "DCMDICTPATH": ":".join(dictionaries)}
    return dict(os.environ)


def main() -> None:
    """Becomes the program, which so gets the signals and sets the exit status."""
    # An editable installation keeps its sources and its built files in two folders.
    for folder in __path__:
        program = os.path.join(folder, "stackloft")
        if os.path.exists(program):
            os.execve(program, ["stackloft", *sys.argv[1:]], environment())
    sys.exit("stackloft: the program is not built; install the package with pip")
