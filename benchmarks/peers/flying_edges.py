"""A label volume to an STL file a label, as is usual with VTK: python -m ... LABELS.nii FOLDER

Prints the seconds and the CPU seconds that this took, which leave out Python's start and imports.
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy.ndimage import find_objects
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkWindowedSincPolyDataFilter
from vtkmodules.vtkFiltersGeneral import vtkDiscreteFlyingEdges3D
from vtkmodules.vtkImagingCore import vtkImageConstantPad
from vtkmodules.vtkIOGeometry import vtkSTLWriter
from vtkmodules.vtkIOImage import vtkNIFTIImageReader

ITERATIONS = 20
PASS_BAND = 0.01


def mesh_of(image: vtkImageData, label: int, box: tuple[slice, ...]) -> vtkPolyData:
    """Only the label's box is searched, with a voxel round it so that the mesh is closed."""
    part = vtkImageConstantPad()
    part.SetInputData(image)
    part.SetOutputWholeExtent(*(end for side in box[::-1] for end in (side.start - 1, side.stop)))
    edges = vtkDiscreteFlyingEdges3D()
    edges.SetInputConnection(part.GetOutputPort())
    edges.SetValue(0, label)
    edges.ComputeNormalsOff()
    edges.ComputeScalarsOff()
    smooth = vtkWindowedSincPolyDataFilter()
    smooth.SetInputConnection(edges.GetOutputPort())
    smooth.SetNumberOfIterations(ITERATIONS)
    smooth.SetPassBand(PASS_BAND)
    smooth.NonManifoldSmoothingOn()
    smooth.NormalizeCoordinatesOn()
    smooth.Update()
    mesh: vtkPolyData = smooth.GetOutput()
    return mesh


def convert(labels: str, folder: Path) -> None:
    reader = vtkNIFTIImageReader()
    reader.SetFileName(labels)
    reader.Update()
    image = reader.GetOutput()
    voxels = np.asarray(memoryview(image.GetPointData().GetScalars())).reshape(
        image.GetDimensions()[::-1]
    )
    whole = voxels if voxels.dtype.kind in "iu" else voxels.astype(int)
    for label, box in enumerate(find_objects(whole), 1):
        if box:
            writer = vtkSTLWriter()
            writer.SetInputData(mesh_of(image, label, box))
            writer.SetFileName(str(folder / f"{label}.stl"))
            writer.SetFileTypeToBinary()
            writer.Write()


if __name__ == "__main__":
    start, cpu = time.perf_counter(), time.process_time()
    convert(sys.argv[1], Path(sys.argv[2]))
    print(time.perf_counter() - start, time.process_time() - cpu)
