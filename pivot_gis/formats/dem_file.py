"""One elevation raster as a tile."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError, PathLike, located
from ..messages import Message
from ..terrain.dem import Tile
from ..terrain.frame import horizontal_crs, parse_crs
from ..terrain.voids import mask_undeclared, zeros_stand_apart
from ..units import unit_factor
from .rasters import RasterInfo, backend
from .text import read_bytes

Ranges = tuple[tuple[float, float], ...]


def vertical_factor(crs: str) -> float | None:
    """Metres per unit of height, if the CRS has a vertical axis."""
    return next(
        (float(axis.unit_conversion_factor) for axis in parse_crs(crs).axis_info if axis.direction == "up"), None
    )


def require_metric_plan(crs: str) -> None:
    """Refuse to guess the unit of heights whose positions are in feet."""
    plan = horizontal_crs(crs)
    if plan.is_projected and plan.axis_info[0].unit_conversion_factor != 1:
        raise InputError(
            f"positions are in {plan.axis_info[0].unit_name} and nothing gives the unit of the heights",
            "Say which with --z-unit ft or --z-unit m",
        )


def read_tile(path: PathLike, z_factor: float | None, crs: str | None, nodata: Ranges) -> Tile:
    """Describe a raster without reading its cells."""
    name = str(path)
    if not (Path(path).is_dir() or name.startswith(("/vsizip/", "/vsigzip/", "GPKG:", "NETCDF:"))):
        read_bytes(path, 2**62, 0)
    with located(path):
        info = backend().describe(name)
        if info.is_picture:
            raise InputError("this is a colour image, not a grid of heights", "Give the DEM from which it was drawn")
        if info.transform is None or not abs(np.linalg.det(np.reshape(info.transform, (2, 3))[:, 1:])) > 0:
            raise InputError("the raster is not placed on the map", "Georeference it, or put its world file beside it")
        crs = crs or info.crs
        if not crs:
            raise InputError("the raster has no CRS", "Give it with --terrain-crs, such as --terrain-crs EPSG:32723")
        parse_crs(crs)
        notes: tuple[str, ...] = ()
        stated = unit_factor(info.unit, "length") or vertical_factor(crs)
        if z_factor and stated and abs(z_factor / stated - 1) > 1e-3:
            notes = (Message("{file}: the unit given for heights was used, not the file's own.", file=Path(path).name),)
        z_factor = z_factor or _stated_factor(info, crs)
        if z_factor is None:
            require_metric_plan(crs)
            notes = (Message("{file}: heights carry no unit and were taken as metres.", file=Path(path).name),)
    whole = str(Path(path).absolute()) if Path(path).exists() else name  # a worker may stand in another folder
    scale = info.scale * (z_factor or 1)
    return Tile(
        name,
        info.width,
        info.height,
        info.transform,
        crs,
        scale,
        info.offset * (z_factor or 1),
        partial(_read, whole, nodata),
        partial(_zero_is_fill, whole, info, scale),
        notes,
    )


def _stated_factor(info: RasterInfo, crs: str) -> float | None:
    from_band = unit_factor(info.unit, "length")
    if info.unit.strip() and from_band is None and info.unit.lower() not in ("unknown", "none"):
        raise InputError(
            f"the band's unit is '{info.unit}', which is no height", "Give a DEM, or its unit with --z-unit"
        )
    from_crs = vertical_factor(crs)
    if from_crs is None and info.crs and "VERT" in info.crs:  # a CRS given for the plan leaves the file's heights alone
        from_crs = vertical_factor(info.crs)
    if from_band and from_crs and abs(from_band / from_crs - 1) > 1e-3:
        raise InputError("the band and the CRS give different units of height", "Say which is right with --z-unit")
    return from_crs or from_band


def _read(path: str, nodata: Ranges, row: int, column: int, rows: int, columns: int) -> Array:
    values = backend().read(path, (row, column, rows, columns), (rows, columns))
    for low, high in nodata:
        values[(values >= low - abs(low) * 1e-7) & (values <= high + abs(high) * 1e-7)] = np.nan
    return values


def _zero_is_fill(path: str, info: RasterInfo, scale: float) -> bool:
    """Judge from a thin sample of the whole raster."""
    stored = backend().read(path, (0, 0, info.height, info.width), (min(info.height, 64), min(info.width, 64)))
    heights = stored * scale
    mask_undeclared(stored, heights, lambda: False)
    return zeros_stand_apart(heights)
