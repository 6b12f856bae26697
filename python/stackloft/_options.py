"""Options by name. The library knows the names and what they take, so none is listed here."""

import ctypes
import difflib
import itertools
import numbers
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from ._library import Handle, call, lib
from ._prototypes import COption
from ._values import decode, encode

Value: TypeAlias = str | float | bool
Options: TypeAlias = Mapping[str, Value | None]
# Options as the library takes them, in a form that can be compared and hashed.
Spelled: TypeAlias = tuple[tuple[str, bytes], ...]

NAMES = [
    decode(name)
    for name in itertools.takewhile(bool, map(lib.sl_python_option_name, itertools.count()))
]


def _spell_one(name: str, value: Value) -> bytes:
    if name not in NAMES:
        near = difflib.get_close_matches(name, NAMES, 1)
        advice = f"did you mean {near[0]!r}?" if near else f"there are {', '.join(NAMES)}"
        raise TypeError(f"there is no option {name!r}; {advice}")
    if isinstance(value, bool | np.bool_):
        return b"on" if value else b"off"
    if isinstance(value, numbers.Integral):
        return b"%d" % int(value)
    if isinstance(value, numbers.Real):
        return repr(float(value)).encode()
    if isinstance(value, str):
        return encode(value, name)
    raise TypeError(f"{name} must be a number, a word or a bool, not {type(value).__name__}")


def spell(*layers: Options) -> Spelled:
    """A later layer goes before an earlier one. None leaves an option as it is."""
    given = {name: value for layer in layers for name, value in layer.items() if value is not None}
    return tuple(sorted((name, _spell_one(name, value)) for name, value in given.items()))


def make_settings(options: Spelled = ()) -> Handle:
    settings = Handle.open(lib.sl_settings_create, free=lib.sl_settings_free)
    for name, value in options:
        call(lib.sl_python_option_set, settings, name.encode(), value)
    return settings


def read_settings(settings: Handle | int) -> dict[str, Value]:
    options: dict[str, Value] = {}
    found = COption()
    while lib.sl_python_option_get(settings, len(options), ctypes.byref(found)):
        number = int(found.number) if found.is_whole else found.number
        options[decode(found.name)] = decode(found.word) if found.is_word else number
    return options


def read_changes(settings: Handle) -> dict[str, Value]:
    """The options that differ from the defaults."""
    usual = read_settings(make_settings())
    return {name: value for name, value in read_settings(settings).items() if value != usual[name]}
