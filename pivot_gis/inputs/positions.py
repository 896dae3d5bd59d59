"""Positions given as two columns of a table."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Message, as_option
from ..storage.tables.cells import Table
from ..storage.tables.columns import Column
from ..terrain.frame import WGS84, horizontal_crs
from .columns import EASTING, LATITUDE, LONGITUDE, NORTHING

_HEMISPHERES = (Column("longitude_ref", "gpslongituderef"), Column("latitude_ref", "gpslatituderef"))
POSITION_COLUMNS = (LONGITUDE, LATITUDE, EASTING, NORTHING, *_HEMISPHERES)
POSITION_NEEDS = (("longitude", "latitude"), ("x", "y"))


def read_positions(table: Table, crs: str | None, option: str) -> tuple[Array, Array, str]:
    """x, y and their CRS. Degrees are on WGS 84 unless `crs` says otherwise; `option` is how users give it."""
    pairs = [names for names in POSITION_NEEDS if all(map(table.has, names))]
    projected = crs is not None and horizontal_crs(crs).is_projected
    # A receiver leaves one pair empty when it was given no local system.
    filled = [names for names in pairs if any(table.text(names[0], 1000))]
    pairs = filled or pairs
    x, y = (_signed(table, name) for name in pairs[-1 if projected else 0])
    known = np.isfinite(x) & np.isfinite(y)
    in_degrees = not known.any() or bool(np.median(np.maximum(np.abs(x), np.abs(y))[known]) <= 180)
    if crs is None and not in_degrees:
        raise InputError(
            "the coordinates are not degrees, and a table carries no CRS",
            Message("Give the CRS, such as EPSG:32723, in {option}", option=as_option(option)),
            table.path,
        )
    if crs is None or (projected and in_degrees and pairs[-1] == POSITION_NEEDS[0]):
        table.note(Message("{file}: coordinates were taken as longitude and latitude on WGS 84.", file=table.name))
        crs = WGS84
    return x, y, crs


def _signed(table: Table, name: str) -> Array:
    """A coordinate. Photo tags give the hemisphere in a column of its own."""
    values = table.coordinates(name, blanks=True)
    if not table.has(f"{name}_ref"):
        return values
    return np.where(
        [text[:1].upper() in ("S", "W", "O") for text in table.text(f"{name}_ref")], -np.abs(values), values
    )
