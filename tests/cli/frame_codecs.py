"""Compressing the frames of a DICOM file."""

import io
import itertools
import struct
import zlib

import numpy as np
from medical_files import save_dicom
from PIL import Image
from pydicom import encaps, uid


def stored_bytes(plane, bits):
    return (np.packbits(plane.ravel(), bitorder="little") if bits == 1 else plane).tobytes()


def pack_bits(data):
    packed = b""
    for value, run in itertools.groupby(data):
        for left in range(len(list(run)), 0, -128):
            packed += bytes([(257 - min(left, 128)) % 256, value])
    return packed


def rle(plane, bits):
    data = stored_bytes(plane, bits)
    segments = [pack_bits(data[1::2]), pack_bits(data[::2])] if bits == 16 else [pack_bits(data)]
    offsets = [64, 64 + len(segments[0])][: len(segments)]
    header = struct.pack(f"<{1 + len(offsets)}I", len(offsets), *offsets)
    return header.ljust(64, b"\0") + b"".join(segments)


def deflate(plane, bits):
    return zlib.compress(stored_bytes(plane, bits))[2:-4]


def jpeg_2000(plane, _):
    stream = io.BytesIO()
    Image.fromarray(plane).save(stream, "JPEG2000", no_jp2=True, num_resolutions=2)
    return stream.getvalue()


def lossless_jpeg(plane, _):
    """Process 14 with the first predictor, and a Huffman code of five bits for every size."""
    precision = 8 * plane.itemsize
    values = plane.astype(int)
    predicted = np.c_[np.r_[1 << precision - 1, values[:-1, 0]], values[:, :-1]]
    code = ""
    for difference in ((values - predicted + 32767) % 65536 - 32767).ravel().tolist():
        size = abs(difference).bit_length()
        extra = (difference - (difference < 0)) % (1 << size)
        code += f"{size:05b}" + (f"{extra:0{size}b}" if 0 < size < 16 else "")
    code += "1" * (-len(code) % 8)
    scan = int(code, 2).to_bytes(len(code) // 8, "big").replace(b"\xff", b"\xff\0")
    frame = b"\xff\xc3" + struct.pack(">HBHH4B", 11, precision, *plane.shape, 1, 1, 0x11, 0)
    table = b"\xff\xc4\0\x24\0" + bytes([0] * 4 + [17] + [0] * 11 + list(range(17)))
    return b"\xff\xd8" + frame + table + b"\xff\xda\0\x08\1\1\0\1\0\0" + scan + b"\xff\xd9"


CODECS = {
    uid.RLELossless: rle,
    "1.2.840.10008.1.2.8.1": deflate,
    uid.JPEGLosslessSV1: lossless_jpeg,
    uid.JPEG2000Lossless: jpeg_2000,
    uid.HTJ2KLossless: jpeg_2000,
}


def save_compressed(path, dataset, frames, syntax, encode=None, fragments=1):
    """`frames` are those that the dataset was made from."""
    encode = encode or CODECS[syntax]
    packed = [encode(np.ascontiguousarray(p.T), dataset.BitsAllocated) for _, _, p in frames]
    dataset.PixelData = encaps.encapsulate(packed, fragments, has_bot=False)
    dataset["PixelData"].is_undefined_length = True
    known = uid.UID(syntax).is_transfer_syntax
    save_dicom(path, dataset, uid.UID(syntax) if known else uid.RLELossless)
    if not known:  # pydicom writes only what it knows; the UID is two bytes longer
        data = bytearray(
            path.read_bytes().replace(
                b"\x14\0" + b"1.2.840.10008.1.2.5\0", b"\x16\0" + syntax.encode() + b"\0"
            )
        )
        data[140] += 2
        path.write_bytes(data)
    return path
