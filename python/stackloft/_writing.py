"""Writing contours files and surfaces files, one stack at a time."""

import itertools
import os
from collections.abc import Iterable, Iterator

from . import _helper
from ._library import Handle, call, lib
from ._options import Options, make_settings, spell
from ._packing import pack, unpack
from ._solid import Solid, each_solid
from ._stack import Stack, Stacks, each_stack, to_c
from ._values import Path, encode, output_path


def write_contours(
    path: Path,
    stacks: Stacks,
    *,
    units: str | None = None,
    axes: str | None = None,
    tolerance: float | str | None = None,
    caps: str | None = None,
    force: bool = False,
) -> None:
    """Writes a list of stacks, a dict of them by name, or those that an iterator yields.

    The file records one `units`, `axes`, `tolerance` and `caps`. Those that are not given come from
    the stacks, which must agree on them. The file appears only when it is whole.
    """
    given: Options = {"units": units, "axes": axes, "tolerance": tolerance, "caps": caps}
    make_settings(spell(given))
    target = output_path(path, force)
    _helper.call(_write_stacks, target, bool(force), given, items=each_stack(stacks))


def write_surfaces(path: Path, solids: Solid | Iterable[Solid], *, force: bool = False) -> None:
    """Writes solids, which must have been fitted with the same options, as they come.

    The file appears only when it is whole.
    """
    packed = (
        (pack(solid._handle), encode(solid.name or str(index), "name"), solid.backend, solid.device)
        for index, solid in enumerate(each_solid(solids))
    )
    _helper.call(_write_solids, output_path(path, force), bool(force), items=packed)


# ---- In the helper ----


def _write_stacks(path: bytes, force: bool, given: Options, stacks: Iterator[Stack]) -> None:
    recorded = None
    close = lib.sl_contours_writer_close
    with Handle.open(lib.sl_contours_writer_open, path, force, free=close) as writer:
        for stack in stacks:
            where = f"{os.fsdecode(path)}: stack {stack.name!r}"
            if stack._refusal:
                raise ValueError(f"{where} could not be read: {stack._refusal}")
            own = {name: stack.options.get(name) for name in given if given[name] is None}
            recorded = own if recorded is None else recorded
            for name, value in own.items():
                if value != recorded[name]:
                    raise ValueError(
                        f"{where} has the {name} {value!r}, and those before it "
                        f"{recorded[name]!r}; give one {name} for the file"
                    )
            notes = (encode(text, "a note") or None for text in (stack.source, stack.doubt))
            call(lib.sl_python_contours_add, writer, to_c([stack]), *notes, stack.doubt_warns)
        call(lib.sl_python_contours_finish, writer, make_settings(spell(recorded or {}, given)))


def _write_solids(
    path: bytes, force: bool, solids: Iterator[tuple[bytes, bytes, str, str]]
) -> None:
    first = list(itertools.islice(solids, 1))
    example = unpack(first[0][0]) if first else None
    settings = lib.sl_solid_settings(example) if example else make_settings()
    close = lib.sl_surfaces_writer_close
    with Handle.open(lib.sl_python_surfaces_open, path, force, settings, free=close) as writer:
        for packed, name, backend, device in itertools.chain(first, solids):
            fitted_by = (encode(backend, "backend"), encode(device, "device"))
            call(lib.sl_python_surfaces_add, writer, name, unpack(packed), *fitted_by)
        call(lib.sl_surfaces_writer_finish, writer)
