"""Make the manual's pictures again: all, or those that are named.

Usage: python docs/pictures/make.py build/stackloft [NAME...]

It needs Chromium, Matplotlib and Pillow.
"""

import sys
import tempfile
from pathlib import Path

import figures
import views
from studio import Studio

MAKERS = {
    "overview": views.overview,
    "branches": views.branches,
    "report": views.report,
    "caps": figures.caps,
    "wall": figures.wall,
    "windows": figures.windows,
    "envelope": figures.envelope,
    "blend": figures.blend,
}

if __name__ == "__main__":
    names = sys.argv[2:] or list(MAKERS)
    if len(sys.argv) < 2 or not set(names) <= set(MAKERS):
        sys.exit(f"{__doc__}The names are {', '.join(MAKERS)}.")
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            MAKERS[name](Studio(Path(sys.argv[1]).resolve(), Path(scratch)))
