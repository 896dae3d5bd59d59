"""Gauge readings, from a crew's form or a logger's export."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message, exact
from ..model.observations import Readings
from ..model.pipe import Lateral
from ..storage.frames import Source, as_source
from ..storage.tables.cells import Table
from ..storage.tables.columns import Column, TableOptions
from ..storage.tables.reader import read_table
from ..units import fold
from .columns import AZIMUTH, DISTANCE, FLOW, PRESSURE
from .machine import HIGHEST_HEAD
from .start_ups import unsteady_rows

_COLUMNS = (
    AZIMUTH,
    DISTANCE,
    Column("tower", "torre"),
    PRESSURE,
    Column("inlet_pressure", "pivotpressure pressaodeentrada pressaonopivo", "head"),
    Column("end_pressure", "pressaofinal pressaonaponta", "head"),
    Column("flow", f"{FLOW.aliases} flowmeter hidrometro", "flow"),
    Column("height", "gaugeheight alturadomanometro alturamanometro altura", "length"),
    Column("inlet_height", "pivotheight inletgaugeheight alturanopivo alturanaentrada", "length"),
    Column("end_height", "endgaugeheight alturanaponta alturafinal", "length"),
    Column("end_gun", "endgunstatus endgunon gun gunon gunstatus canhaofinal canhao canhaoligado"),
    Column("expected", "low high", "head", is_input=False),  # a crew's own form has these
)
_NEEDS = [
    ("azimuth", "distance", "pressure"),
    ("azimuth", "tower", "pressure"),
    ("azimuth", "inlet_pressure"),
    ("azimuth", "end_pressure"),
]
_RUNNING = 0.5  # m at the inlet, below which the pump is off
_HEIGHTS = (-5.0, 15.0)  # m, from a pit to the top of a tall machine
_GUN_WORDS = {
    **dict.fromkeys(
        ["on", "yes", "y", "true", "open", "running", "ligado", "ligada", "lig", "sim", "s", "aberto", "verdadeiro"],
        1.0,
    ),
    **dict.fromkeys(
        ["off", "no", "n", "false", "closed", "shut", "desligado", "desligada", "desl", "nao", "fechado", "falso"], 0.0
    ),
}


def read_readings(path: Source, lateral: Lateral, options: TableOptions | None = None) -> Readings:
    """Rows of azimuth, distance or tower, and pressure; or of azimuth with inlet and end pressures. Blanks are skipped."""
    path = as_source(path, "readings")
    table = read_table(path, _COLUMNS, _NEEDS, options)
    azimuth = table.azimuths(blanks=True)
    flow = table.quantity("flow", blanks=True) if table.has("flow") else np.full(len(table), np.nan)
    places = {"inlet_pressure": np.zeros(len(table)), "end_pressure": np.full(len(table), lateral.length)}
    if table.has("pressure") and (table.has("distance") or table.has("tower")):
        places["pressure"] = _distances(table, lateral)
    read = {name: _pressures(table, name, azimuth + places[name]) for name in places if table.has(name)}
    pressure, distance = np.column_stack([*read.values()]), np.column_stack([places[name] for name in read])
    taken = (pressure > 0) & ~((distance == 0) & (pressure < _RUNNING)).any(axis=1, keepdims=True)
    gun, passed = _gun(table), np.zeros(len(table), bool)
    if "pressure" in read:  # a form, on which a stop's meter and gun are written once
        gun = _shared(gun, azimuth % 360)
        flow = _shared(np.where(flow > 0, flow, np.nan), azimuth % 360 + 1000 * np.nan_to_num(gun, nan=2))
    else:
        passed = _not_running(table, read, flow, ~taken.any(axis=1))
    if not (taken := taken & ~passed[:, None]).any():
        remedy = Message("Write them in the column '{header}'", header=table.match([*read][-1]).header)
        raise InputError("there are no readings", remedy, path)
    if blank := int((~taken[~passed]).sum()):
        table.note(Message("{file}: blank or zero readings left out: {count}.", file=table.name, count=blank))
    height = np.column_stack([_heights(table, name.replace("pressure", "height")) for name in read])[taken]
    if np.isnan(height).any() and np.isfinite(height).any():
        table.note(
            Message(
                "{file}: readings with no height, which were taken at the outlets' {height}: {count}.",
                file=table.name,
                height=Amount(lateral.outlet_height, "length", 2),
                count=int(np.isnan(height).sum()),
            )
        )
    row, flow, notes = np.nonzero(taken)[0], np.where(flow > 0, flow, np.nan), tuple(table.assumptions)
    return Readings(str(path), azimuth[row] % 360, distance[taken], pressure[taken], flow[row], notes, height, gun[row])


def _pressures(table: Table, name: str, place: Array) -> Array:
    pressure = table.quantity(name, blanks=True)
    table.refuse(
        (pressure < -10) | (pressure > HIGHEST_HEAD), name, "{cell} is no pivot's pressure", "Check it and its unit"
    )
    table.refuse(
        np.isfinite(pressure) & np.isnan(place), name, "the reading {cell} has no azimuth or no place", "Fill them in"
    )
    return pressure


def _not_running(table: Table, read: dict[str, Array], flow: Array, is_off: Array) -> Array:
    """A logger's stops and start-ups. A pipe that stands full shows a pressure and no flow."""
    if (flow > 0).any():
        is_off = is_off | (flow < 0.1 * np.quantile(flow[flow > 0], 0.9))
    ends = np.column_stack([read.get(name, np.full(len(table), np.nan)) for name in ("inlet_pressure", "end_pressure")])
    unsteady = unsteady_rows(ends, is_off)
    if (is_off | unsteady).any():
        table.note(
            Message(
                "{file}: rows left out with the water off: {off}; with the pipe filling or draining: {unsteady}.",
                file=table.name,
                off=int(is_off.sum()),
                unsteady=int(unsteady.sum()),
            )
        )
    return np.asarray(is_off | unsteady)


def _shared(values: Array, stop: Array) -> Array:
    """Blanks filled from the other rows of their stop, where those agree."""
    values = values.copy()
    for one in np.unique(stop[np.isfinite(values)]) if np.isnan(values).any() else ():
        known = values[(stop == one) & np.isfinite(values)]
        if len(known) and np.ptp(known) <= 0.2 * known.max():
            values[(stop == one) & np.isnan(values)] = known.mean()
    return values


def _gun(table: Table) -> Array:
    if not table.has("end_gun"):
        return np.full(len(table), np.nan)
    gun = table.numbers("end_gun", True, lambda text: _GUN_WORDS.get(fold(text), -1))
    table.refuse(
        np.isfinite(gun) & ~np.isin(gun, (0, 1)), "end_gun", "'{cell}' is neither on nor off", "Write on or off"
    )
    return gun


def _heights(table: Table, name: str) -> Array:
    """A gauge's own column, or else that of all gauges."""
    name = name if table.has(name) else "height"
    if not table.has(name):
        return np.full(len(table), np.nan)
    height = table.quantity(name, blanks=True)
    if np.isfinite(height).any() and np.nanmin(height) > 2 * _HEIGHTS[1]:
        note = Message(
            "{file}: column '{header}' is too high for gauges above the ground, and was not read.",
            file=table.name,
            header=table.match(name).header,
        )
        table.note(note)
        return height * np.nan
    is_wrong = (height < _HEIGHTS[0]) | (height > _HEIGHTS[1])
    table.refuse(is_wrong, name, "{cell} is no gauge's height above the ground", "Check it and its unit")
    return height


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
