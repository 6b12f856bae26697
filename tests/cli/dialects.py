"""The same stacks, stored in the many ways that researchers store them."""

import h5py
import numpy as np


def ring(count, radius, z):
    """Whole coordinates, so that every number type holds them exactly."""
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack(
        [1.5 * radius * np.cos(angle), radius * np.sin(angle), [z] * count]
    ).round()


def tube(counts, radius=100):
    return [ring(count, radius + 3 * c, 20 * c) for c, count in enumerate(counts)]


STACKS = {"heart": tube(range(8, 20)), "läsion 🫀": tube([9, 3, 7, 8], 50)}


def flat_arrays(stacks):
    contours = [contour for stack in stacks.values() for contour in stack]
    return {
        "points": np.vstack(contours),
        "contour_offsets": np.cumsum([0, *map(len, contours)]),
        "stack_offsets": np.cumsum([0, *map(len, stacks.values())]),
        "names": np.array(list(stacks), dtype=h5py.string_dtype()),
    }


def save(path, arrays, **options):
    """Write {name: array}; None leaves a name out."""
    with h5py.File(path, "w") as file:
        for name, values in arrays.items():
            if isinstance(values, h5py.SoftLink | h5py.ExternalLink):
                file[name] = values
            elif values is not None:
                numeric = np.ndim(values) > 0 and np.asarray(values).dtype.kind in "fiu"
                file.create_dataset(name, data=values, **(options if numeric else {}))
    return path


def grouped(stacks, name="slice_{}", convert=np.asarray):
    return {
        f"{group}/{name.format(c)}": convert(contour)
        for group, stack in stacks.items()
        for c, contour in enumerate(stack)
    }


def padded(stack, contours=None, points=None, fill=np.nan):
    array = np.full((contours or len(stack), points or max(map(len, stack)), 3), fill)
    for row, contour in zip(array, stack, strict=False):
        row[: len(contour)] = contour
    return array


def records(points, fields=(("x", "f8"), ("y", "f8"), ("z", "f8"))):
    table = np.zeros(len(points), list(fields))
    for field in table.dtype.names:
        if field.lower() in "xyz":
            table[field] = points[:, "xyz".index(field.lower())]
    return table


def put_matlab(group, name, value):
    """A dict is a struct, a list a cell array, a str a char row and a tuple a char matrix."""
    if isinstance(value, dict):
        made, kind = group.create_group(name), "struct"
        for field, inner in value.items():
            put_matlab(made, field, inner)
    elif isinstance(value, list):
        pool = group.file.require_group("#refs#")
        cells = [put_matlab(pool, f"r{len(pool)}_{id(value)}", cell).ref for cell in value]
        made = group.create_dataset(name, data=[[cell] for cell in cells], dtype=h5py.ref_dtype)
        kind = "cell"
    elif isinstance(value, str | tuple):
        rows = [value] if isinstance(value, str) else value
        units = [np.frombuffer(row.encode("utf-16-le"), "<u2") for row in rows]
        width = max(map(len, units))
        matrix = np.array([np.pad(u, (0, width - len(u)), constant_values=32) for u in units])
        made, kind = group.create_dataset(name, data=matrix.T), "char"
    elif np.size(value) == 0:
        made, kind = group.create_dataset(name, data=np.array([0, 3], "u8")), "double"
        made.attrs["MATLAB_empty"] = np.uint8(1)
    else:
        array = np.atleast_2d(np.asarray(value, float)).T
        made, kind = group.create_dataset(name, data=array, compression="gzip"), "double"
    made.attrs["MATLAB_class"] = np.bytes_(kind)
    return made


def save_matlab(path, **variables):
    """Write variables as `save -v7.3` lays them out."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put_matlab(file, name, value)
    with open(path, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def refusal(stackloft, path, *options, **keywords):
    """The one line with which `fit` refuses a file; it must leave nothing behind."""
    before = set(path.parent.iterdir())
    out = path.parent / "refused.h5"
    done = stackloft(
        "fit", path, "-o", out, "--backend", "cpu", "--quiet", *options, expect=1, **keywords
    )
    (line,) = done.stderr.splitlines()
    assert path.name in line
    assert set(path.parent.iterdir()) == before
    return line
