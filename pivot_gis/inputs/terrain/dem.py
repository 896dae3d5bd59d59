"""One elevation raster as a tile."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError, located
from ...messages import Message, as_option
from ...storage.rasters import RasterInfo, backend
from ...terrain.dem import Tile
from ...terrain.frame import WGS84, horizontal_crs, parse_crs
from ...terrain.voids import mask_undeclared, zeros_stand_apart
from ...units import unit_factor
from .dem_choice import Raster

_OUR_RASTERS = ("pressure", "deficit", "depth", "peak_rate", "runoff", "net_depth")  # as their bands are named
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
            Message(
                "positions are in {unit} and nothing gives the unit of the heights", unit=plan.axis_info[0].unit_name
            ),
            Message("Say which with {--z-unit:ft} or {--z-unit:m}"),
        )


def unit_note(file: str, factor: float, from_crs: bool) -> str:
    """The assumption that a file's own label is right. A converted DEM often keeps a stale one."""
    unit = min(
        ("m", "ft", "us-ft", "dm", "cm", "mm", "in", "km"),
        key=lambda name: abs((unit_factor(name, "length") or 0) - factor),
    )
    if from_crs:
        return Message("{file}: heights were taken in {unit}, as the CRS says.", file=file, unit=unit)
    return Message("{file}: heights were taken in {unit}, as the band says.", file=file, unit=unit)


def as_tile(raster: Raster, z_factor: float | None, crs: str | None, nodata: Ranges) -> Tile:
    """Settle a raster's CRS and unit, and refuse it if it says that it is no DEM."""
    info, file, notes = raster.info, Path(raster.path).name, list(raster.notes)
    with located(raster.path):
        _refuse_other_rasters(info)
        crs = crs or info.crs
        if not crs and info.in_degrees:
            crs = WGS84
            notes.append(Message("{file}: coordinates were taken as longitude and latitude on WGS 84.", file=file))
        if not crs:
            raise InputError(
                "the raster has no CRS",
                Message("Give the CRS, such as EPSG:32723, in {option}", option=as_option("--terrain-crs")),
            )
        parse_crs(crs)
        if factor := z_factor:
            stated = _band_factor(info) or vertical_factor(crs)
            if stated and abs(factor / stated - 1) > 1e-3:
                notes.append(Message("{file}: the unit given for heights was used, not the file's own.", file=file))
        elif factor := _stated_factor(info, crs):
            notes.append(unit_note(file, factor, from_crs=not _band_factor(info) or bool(vertical_factor(crs))))
        else:
            require_metric_plan(crs)
            notes.append(Message("{file}: heights carry no unit and were taken as metres.", file=file))
    scale = info.scale * (factor or 1)
    overview = _Overview(raster, scale)
    return Tile(
        str(raster.path),
        info.width,
        info.height,
        info.transform or (),
        crs,
        scale,
        info.offset * (factor or 1),
        partial(_read, raster, nodata),
        overview.zero_is_fill,
        tuple(notes),
        label=raster.label,
        eight_bit=info.eight_bit and info.scale == 1,
        unit_given=bool(z_factor),
        overview=overview,
    )


def _refuse_other_rasters(info: RasterInfo) -> None:
    name = info.name
    if info.source and not name:
        with contextlib.suppress(InputError):  # a mosaic's first file may be missing, or raw cells
            name = backend().describe(info.source).name
    if name in _OUR_RASTERS:
        raise InputError(
            Message(
                "this is a map of {name}, such as Pivot GIS writes, and not a grid of heights",
                name=name.replace("_", " "),
            ),
            "Give the DEM from which it was made",
        )
    if info.is_picture:
        raise InputError("this is a colour image, not a grid of heights", "Give the DEM from which it was drawn")
    if info.transform is None or not abs(np.linalg.det(np.reshape(info.transform, (2, 3))[:, 1:])) > 0:
        raise InputError("the raster is not placed on the map", "Georeference it, or put its world file beside it")


def _band_factor(info: RasterInfo) -> float | None:
    return unit_factor(re.sub(r"(?i)\s*(above|a\.?m?\.?s\.?l|msl|acima).*", "", info.unit), "length")


def _stated_factor(info: RasterInfo, crs: str) -> float | None:
    from_band = _band_factor(info)
    if info.unit.strip() and from_band is None and info.unit.lower() not in ("unknown", "none"):
        raise InputError(
            Message("the band's unit is '{unit}', which is no height", unit=info.unit),
            Message("Give a DEM, or its unit with {--z-unit}"),
        )
    from_crs = vertical_factor(crs)
    if from_crs is None and info.crs and "VERT" in info.crs:  # a CRS given for the plan leaves the file's heights alone
        from_crs = vertical_factor(info.crs)
    if from_band and from_crs and abs(from_band / from_crs - 1) > 1e-3:
        raise InputError(
            "the band and the CRS give different units of height", Message("Say which is right with {--z-unit}")
        )
    return from_crs or from_band


def _read(raster: Raster, nodata: Ranges, row: int, column: int, rows: int, columns: int) -> Array:
    values = backend().read(raster.location, (row, column, rows, columns), (rows, columns), raster.band)
    for low, high in nodata:
        values[(values >= low - abs(low) * 1e-7) & (values <= high + abs(high) * 1e-7)] = np.nan
    return values


@dataclass
class _Overview:
    """Stored values from all over a raster, without nodata. They are read once, and only if they are asked for."""

    raster: Raster
    scale: float
    values: Array | None = None

    def __call__(self) -> Array:
        if self.values is None:
            rows, columns = self.raster.info.height, self.raster.info.width
            shape = min(rows, 64), min(columns, 64)
            stored = backend().read(self.raster.location, (0, 0, rows, columns), shape, self.raster.band)
            heights = stored * self.scale
            mask_undeclared(stored, heights, lambda: False)
            self.values = stored[np.isfinite(heights)]
        return self.values

    def zero_is_fill(self) -> bool:
        return zeros_stand_apart(self() * self.scale)
