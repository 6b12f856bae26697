"""An sl_solid as bytes, for pickles and for the helper process."""

import ctypes

from ._library import Handle, call, lib


def pack(solid: Handle) -> bytes:
    size = ctypes.c_size_t()
    with Handle(lib.sl_python_free) as block:
        call(lib.sl_python_solid_pack, solid, block.place, ctypes.byref(size))
        return bytes((ctypes.c_char * size.value).from_address(block.address))


def unpack(packed: bytes) -> Handle:
    return Handle.open(lib.sl_python_solid_unpack, packed, len(packed), free=lib.sl_solid_free)
