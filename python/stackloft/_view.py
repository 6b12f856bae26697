"""The report's 3D view, for a notebook."""

import ctypes
import html
from collections.abc import Sequence

from ._library import Handle, lib, pointers
from ._packing import pack, unpack
from ._stack import Stack, renamed, to_c
from ._values import Path, decode, output_path, whole

_VIEWER_ALONE = """<style>
header, footer, main > :not(#view), #view > h2, #coverage { display: none; }
body, #view { margin: 0; padding: 0; max-width: none; }
.viewer { --height: calc(100vh - 7.5rem); }
</style>"""


class View:
    """A 3D view that a notebook shows. `html` is a whole page, which needs no network."""

    def __init__(self, page: str, height: int) -> None:
        self.html = page
        self.height = height

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes the page, for a browser."""
        with open(output_path(path, force), "w", encoding="utf-8") as file:
            file.write(self.html)

    def _repr_html_(self) -> str:
        # In a sandbox, the page can reach neither the notebook nor another view.
        return (
            f'<iframe sandbox="allow-scripts" title="3D view" width="100%" '
            f'height="{int(self.height)}" style="border: 0" srcdoc="{html.escape(self.html)}">'
            "</iframe>"
        )

    def __repr__(self) -> str:
        return "<View: show it in a notebook, or save() it for a browser>"


def make_view(solids: Sequence[tuple[Handle, str, Stack | None]], height: int) -> View:
    """Of solids, each with its name and perhaps its contours."""
    if not solids:
        raise ValueError("there is no solid to view")
    copies = [unpack(pack(solid)) for solid, _, _ in solids]  # since the library may thin them
    stacks = [renamed(stack or Stack(()), name) for _, name, stack in solids]
    text = Handle.open(
        lib.sl_python_page, pointers(copies), to_c(stacks), len(copies), free=lib.sl_python_free
    )
    page = decode(ctypes.string_at(text.address))
    page = page.replace("</head>", f"{_VIEWER_ALONE}\n</head>", 1)
    return View(page, whole(height, 200, 10_000, "height"))
