"""Vector files, through geopandas with either of its engines."""

from __future__ import annotations

import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, PathLike, suggest
from ..terrain.frame import WGS84
from .cells import Table
from .columns import Column, TableOptions
from .rows import Cell
from .table import table_from_records
from .text import read_bytes

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xyz", ".dat", ".prn", ".pnezd", ".penzd", ".pts")
_VECTORS = (
    ".shp",
    ".gpkg",
    ".geojson",
    ".json",
    ".gpx",
    ".kml",
    ".kmz",
    ".zip",
    ".fgb",
    ".gml",
    ".dxf",
    ".tab",
    ".mif",
    ".sqlite",
    ".gdb",
)


def is_table(path: PathLike) -> bool:
    """Whether the name is that of delimited text or a workbook."""
    return Path(path).suffix.lower() in _TABLES


def is_vector(path: PathLike) -> bool:
    """Whether this is a vector file. A GeoPackage may hold a raster instead."""
    suffix = Path(path).suffix.lower()
    if suffix == ".gpkg" and Path(path).is_file():
        try:
            return bool(_layer_names(str(path)))
        except Exception:  # each engine has its own exceptions; the raster reader will explain
            return False
    return suffix in _VECTORS


@dataclass(frozen=True, eq=False)
class Features:
    """A layer as plain data: shapely geometries (None where empty), and each field's values."""

    path: PathLike
    crs: str
    geometries: Sequence[Any]
    fields: dict[str, Sequence[Cell]]

    @classmethod
    def from_wkb(
        cls, name: str, crs: str, geometries: Sequence[bytes | None], fields: dict[str, Sequence[Cell]]
    ) -> Features:
        """A layer that a host program has read."""
        from shapely import wkb

        return cls(name, crs, [wkb.loads(geometry) if geometry else None for geometry in geometries], fields)

    def table(self, columns: Sequence[Column], options: TableOptions) -> Table:
        """The wanted fields, as a table."""
        table = table_from_records(self.path, list(self.fields), list(self.fields.values()), columns, options)
        table.lines = range(1, len(self.geometries) + 1)
        return table


def _layer_names(source: str) -> list[str]:
    try:
        import pyogrio
    except ImportError:
        import fiona

        return list(fiona.listlayers(source))
    return [name for name, kind in pyogrio.list_layers(source) if kind]


def _sources(path: PathLike, layer: str | None) -> list[tuple[str, str]]:
    """Each layer in a file, or in the files of an archive, as (GDAL's name for the file, layer)."""
    files = [str(path)]
    if Path(path).suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        inner = [name for name in names if name.lower().endswith((".shp", ".gpkg", ".geojson"))]
        files = [f"/vsizip/{Path(path).resolve().as_posix()}/{name}" for name in inner]
    found = [(file, name) for file in files for name in _layer_names(file) if name != "layer_styles"]
    chosen = [entry for entry in found if layer in (None, entry[1])]
    if not chosen:
        remedy = suggest(layer, [name for _, name in found]) if layer and found else "Check that it is the right file"
        raise InputError(f"there is no layer '{layer}'" if layer else "the file holds no vector layer", remedy, path)
    return chosen


def read_features(path: PathLike, layer: str | None, crs: str | None, crs_option: str) -> Features:
    """The one layer of a file, or the one named. `crs` overrides the file's; `crs_option` is how users give it."""
    if not Path(path).is_dir():
        read_bytes(path, 4 * limits.TABLE_BYTES, 0)
    if Path(path).suffix.lower() in (".gpx", ".kml", ".kmz"):
        from .gps_exchange import read_exchange

        return Features(path, WGS84, *read_exchange(path))
    import geopandas

    try:
        sources = _sources(path, layer)
        if len(sources) > 1:
            names = ", ".join(name for _, name in sources)
            raise InputError(f"there are several layers ({names})", "Name one with --layer", path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # dropped M values and straightened curves are what is wanted here
            frame = geopandas.read_file(sources[0][0], layer=sources[0][1])
            geometries = [None if shape is None or shape.is_empty else shape for shape in frame.geometry]
    except InputError:
        raise
    except Exception as error:  # each engine has its own exceptions
        raise InputError(
            f"the file cannot be read as a vector layer ({str(error)[:200].rstrip('.')})",
            "Check that it is whole, with a shapefile's .shx and .dbf beside it, and that it opens in QGIS",
            path,
        ) from None
    if not geometries:
        raise InputError("the layer has no features", "Check that it is the right file and layer", path)
    if not crs and (frame.crs is None or frame.crs.name.lower().startswith("undefined")):
        raise InputError("the layer has no CRS", f"Give it with {crs_option}, such as {crs_option} EPSG:32723", path)
    fields = {str(name): _cells(frame[name]) for name in frame.columns if name != frame.geometry.name}
    return Features(path, crs or frame.crs.to_wkt(), geometries, fields)


def _cells(series: Any) -> Any:
    if series.dtype.kind in "fiu":
        return series.to_numpy(dtype=float, na_value=np.nan)
    return ["" if missing else str(value) for value, missing in zip(series, series.isna(), strict=True)]


def vertices(geometries: Sequence[Any]) -> tuple[Array, Array]:
    """x, y and z (NaN if none) of every vertex, and the index of the geometry that owns each."""
    import shapely

    if hasattr(shapely, "get_coordinates"):
        xyz, owner = shapely.get_coordinates(geometries, include_z=True, return_index=True)
        return xyz, owner
    rows = [(*(*point, np.nan)[:3], index) for index, shape in enumerate(geometries) for point in _points(shape)]
    table = np.array(rows, dtype=float).reshape(-1, 4)
    return table[:, :3], table[:, 3].astype(int)


def _points(shape: Any) -> list[tuple[float, ...]]:
    if shape is None:
        return []
    if hasattr(shape, "geoms"):
        return [point for part in shape.geoms for point in _points(part)]
    return list(shape.exterior.coords if shape.geom_type == "Polygon" else shape.coords)
