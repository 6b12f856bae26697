"""Uses each library that the wheel holds. wheel.sh runs it beside the command's results."""

import sys

import numpy as np
import stackloft

assert stackloft.__file__.startswith(sys.prefix)

(heart,) = stackloft.import_files("structures.dcm")
solid = stackloft.fit(heart)
assert (solid.status, solid.backend) == ("fine", "cpu")
assert solid.volume == stackloft.read_surfaces("surfaces.h5")[0].volume
assert abs(solid.volume / (np.pi * 10 * 7 * 6) - 1) < 0.01

i, j, k = np.ogrid[-12:13, -12:13, -5:6]
torus = (np.hypot(i, j) - 8) ** 2 + k**2 < 12
(ring,) = stackloft.fit_many(stackloft.from_labels(torus))
assert len(ring.section(z=5.0)) == 2
assert np.mean(ring.mask(stackloft.Grid(torus.shape, np.eye(4)))[0] == torus) > 0.99
stackloft.write_surfaces("ring.h5", ring)
assert stackloft.read_surfaces("ring.h5")[0].volume == ring.volume

try:
    stackloft.fit(heart, backend="opencl")
except stackloft.DeviceError as error:
    print(f"As expected, OpenCL is refused: {error}")
else:
    sys.exit("An OpenCL driver was found, though all should be hidden")
