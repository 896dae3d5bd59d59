"""Gauge readings, from a crew's form or a logger's export."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Message, exact
from ..model.observations import Readings
from ..model.pipe import Lateral
from ..storage.frames import Source, as_source
from ..storage.tables.cells import Table
from ..storage.tables.columns import Column, TableOptions
from ..storage.tables.reader import read_table
from ..units import fold
from .columns import AZIMUTH, DISTANCE, FLOW, PRESSURE
from .machine import HIGHEST_HEAD

_COLUMNS = (
    AZIMUTH,
    DISTANCE,
    Column("tower", "torre"),
    PRESSURE,
    Column("inlet_pressure", "pivotpressure pressaodeentrada pressaonopivo", "head"),
    Column("end_pressure", "pressaofinal pressaonaponta", "head"),
    FLOW,
)
_NEEDS = [
    ("azimuth", "distance", "pressure"),
    ("azimuth", "tower", "pressure"),
    ("azimuth", "inlet_pressure"),
    ("azimuth", "end_pressure"),
]
_RUNNING = 0.5  # m at the inlet, below which the pump is off


def read_readings(path: Source, lateral: Lateral, options: TableOptions | None = None) -> Readings:
    """Rows of azimuth, distance or tower, and pressure; or of azimuth with inlet and end pressures. Blanks are skipped."""
    path = as_source(path, "readings")
    table = read_table(path, _COLUMNS, _NEEDS, options)
    azimuth = table.azimuths(blanks=True)
    flow = table.quantity("flow", blanks=True) if table.has("flow") else np.full(len(table), np.nan)
    places = {"inlet_pressure": np.zeros(len(table)), "end_pressure": np.full(len(table), lateral.length)}
    if table.has("pressure") and (table.has("distance") or table.has("tower")):
        places["pressure"] = _distances(table, lateral)
    parts = []
    for name in filter(table.has, places):
        pressure = table.quantity(name, blanks=True)
        table.refuse(
            (pressure < -10) | (pressure > HIGHEST_HEAD), name, "{cell} is no pivot's pressure", "Check it and its unit"
        )
        unplaced = np.isfinite(pressure) & np.isnan(azimuth + places[name])
        table.refuse(unplaced, name, "the reading {cell} has no azimuth or no place", "Fill them in")
        parts.append(np.column_stack([azimuth % 360, places[name], pressure, np.where(flow > 0, flow, np.nan)]))
    rows = np.stack(parts, axis=1)
    rows[((rows[..., 1] == 0) & (rows[..., 2] < _RUNNING)).any(axis=1), :, 2] = 0
    rows = rows.reshape(-1, 4)
    taken = rows[:, 2] > 0
    if not taken.any():
        raise InputError(
            "there are no readings",
            Message("Write them in the column '{header}'", header=table.match(name).header),
            path,
        )
    if not taken.all():
        table.note(
            Message("{file}: blank or zero readings left out: {count}.", file=table.name, count=int((~taken).sum()))
        )
    azimuth, distance, pressure, flow = rows[taken].T
    return Readings(str(path), azimuth, distance, pressure, flow, tuple(table.assumptions))


def _distances(table: Table, lateral: Lateral) -> Array:
    """From the distance column, or where that is blank from the tower's number."""
    distance = table.quantity("distance", blanks=True) if table.has("distance") else np.full(len(table), np.nan)
    if table.has("distance"):
        beyond = (distance < 0) | (distance > lateral.length + 1)
        table.refuse(
            beyond,
            "distance",
            "{cell} is not on the pipe, which is {length} long",
            "Check it and its unit",
            length=exact(lateral.length, "length"),
        )
    if table.has("tower") and np.isnan(distance).any():
        count = len(lateral.towers)
        tower = table.numbers("tower", True, lambda text: _tower_number(text, count))
        unknown = np.isnan(distance) & np.isfinite(tower) & ~np.isin(tower, np.arange(count + 2))
        table.refuse(
            unknown,
            "tower",
            "the machine has no tower {cell}",
            Message("Use 0 for the pivot, 1 to {count}, or 'end'", count=count),
        )
        by_tower = np.interp(tower, np.arange(count + 2), [*lateral.supports, lateral.length])
        distance = np.where(np.isnan(distance), by_tower, distance)
    return np.asarray(np.minimum(distance, lateral.length))


def _tower_number(text: str, count: int) -> float | None:
    word = fold(text)
    if word in ("pivot", "pivo", "inlet", "entrada", "centre", "center", "centro"):
        return 0
    if word in ("end", "overhang", "fim", "final", "ponta", "balanco"):
        return count + 1
    match = re.fullmatch(r"(?:t|tower|torre|#)\s*(\d{1,2})", word)
    return int(match[1]) if match else None
