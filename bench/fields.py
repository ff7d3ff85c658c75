"""Reads the 2D fields of a run."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

Array = NDArray[Any]


class Snapshot:
    def __init__(self, time: float, file: Path) -> None:
        self.time = time
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(file))
        reader.Update()
        self._grid = reader.GetOutput()

    def corners(self) -> Array:
        """By cell, corner and coordinate. A Lagrange cell lists its corners first."""
        cells = self._grid.GetCells()
        starts = vtk_to_numpy(cells.GetOffsetsArray())[:-1]
        indices = vtk_to_numpy(cells.GetConnectivityArray())[starts[:, None] + numpy.arange(4)]
        return vtk_to_numpy(self._grid.GetPoints().GetData())[indices, :2]

    def triangulate(self, name: str) -> tuple[Array, Array, Array]:
        """Points, triangles and a field's values, fine enough to show its polynomials."""
        surface = vtkDataSetSurfaceFilter()
        surface.SetInputData(self._grid)
        surface.SetNonlinearSubdivisionLevel(3)
        splitter = vtkTriangleFilter()
        splitter.SetInputConnection(surface.GetOutputPort())
        splitter.Update()
        result = splitter.GetOutput()
        return (vtk_to_numpy(result.GetPoints().GetData())[:, :2].copy(),
                vtk_to_numpy(result.GetPolys().GetConnectivityArray()).reshape(-1, 3).copy(),
                vtk_to_numpy(result.GetPointData().GetArray(name)).copy())


def read_snapshots(folder: Path, problem: str) -> list[Snapshot]:
    """Empty if the run was stopped before it wrote its fields."""
    collection = folder / f"{problem}.pvd"
    if not collection.exists():
        return []
    return [Snapshot(float(entry.attrib["timestep"]), folder / entry.attrib["file"])
            for entry in ElementTree.parse(collection).iter("DataSet")]
