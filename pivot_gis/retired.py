"""Functions of earlier releases that the package no longer uses, kept for the programs that do.

Nothing imports this module; `moved.py` puts its names at their old paths.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .errors import InputError, PathLike
from .inputs.terrain.dem import Ranges, as_tile
from .inputs.terrain.dem_choice import describe_raster
from .model.turn import Operation
from .outputs.figures import png
from .outputs.figures.overview import plot_overview
from .outputs.map.tables import position_fields
from .storage.content import Kind, contents, first_of
from .storage.gps_exchange import read_documents
from .storage.records import write_csv
from .storage.tables.rows import Cell
from .storage.vectors import holds_layers
from .terrain.dem import Tile


def _as_png(plot: Callable[..., Any]) -> Callable[..., bytes]:
    return functools.wraps(plot)(lambda *arguments, **keywords: png(plot(*arguments, **keywords)))


draw_overview = _as_png(plot_overview)


def write_positions(path: Path, operation: Operation, units: str) -> None:
    """One row for each azimuth."""
    write_csv(path, position_fields(operation), units)


_TABLE_NAMES = ".csv .tsv .txt .xlsx .xlsm .xls .xyz .dat .prn .pnezd .penzd .pts"
_VECTOR_NAMES = ".shp .gpkg .geojson .json .gpx .kml .kmz .zip .fgb .gml .dxf .tab .mif .sqlite .gdb"


def _kinds(path: PathLike) -> set[Kind]:
    try:
        return {one.kind for one in contents(path) if one.kind is not Kind.VECTOR or holds_layers(one)}
    except InputError:
        return set()


def is_table(path: PathLike) -> bool:
    """Whether this is delimited text or a workbook. A file that is not there yet is judged by its name."""
    if not Path(path).exists():
        return Path(path).suffix.lower() in _TABLE_NAMES.split()
    kinds = _kinds(path)
    return bool(kinds) and kinds <= {Kind.TABLE, Kind.TEXT}


def is_vector(path: PathLike) -> bool:
    """The same for a vector file, or an archive that holds one."""
    if not Path(path).exists():
        return Path(path).suffix.lower() in _VECTOR_NAMES.split()
    return bool(_kinds(path) & {Kind.VECTOR, Kind.EXCHANGE})


def read_tile(path: PathLike, z_factor: float | None, crs: str | None, nodata: Ranges) -> Tile:
    """Describe a raster without reading its cells."""
    return as_tile(describe_raster(path), z_factor, crs, nodata)


def read_exchange(path: PathLike) -> tuple[list[Any], dict[str, Sequence[Cell]]]:
    """The geometries of a GPX, KML or KMZ file, and their fields."""
    return read_documents(path, [one.path for one in first_of(contents(path), Kind.EXCHANGE)])[:2]
