"""B-spline surfaces through stacks of contours.

solid = stackloft.fit(contours, tolerance=0.5)    # a list of (n, 3) arrays
solid.volume, solid.status, solid.message, solid.surfaces
vertices, faces = solid.mesh()
rings = solid.section(z=5.0)
"""

from ._errors import DeviceError, FitError, StackloftWarning
from ._fitting import fit, fit_iter, fit_many
from ._grid import Grid
from ._importing import from_labels, import_files
from ._library import VERSION
from ._reading import ContoursFile, SurfacesFile, read_contours, read_surfaces
from ._solid import Solid
from ._stack import Stack
from ._surface import Surface
from ._together import label_map, view
from ._view import View
from ._writing import write_contours, write_surfaces

__version__ = VERSION
__all__ = [
    "ContoursFile",
    "DeviceError",
    "FitError",
    "Grid",
    "Solid",
    "Stack",
    "StackloftWarning",
    "Surface",
    "SurfacesFile",
    "View",
    "fit",
    "fit_iter",
    "fit_many",
    "from_labels",
    "import_files",
    "label_map",
    "read_contours",
    "read_surfaces",
    "view",
    "write_contours",
    "write_surfaces",
]
