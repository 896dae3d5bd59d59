"""An inventory of pivots: outlines or centres, with whatever else each row knows."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import Point

from ..errors import InputError, located
from ..maps.dissolved import separate_pivots
from ..messages import BySystem, Message, as_message, exact
from ..model.inventory import Entry, Inventory
from ..model.sweep import Arc
from ..storage.frames import Source, as_source
from ..storage.tables.cells import Table
from ..storage.tables.columns import Column, TableOptions
from ..storage.tables.reader import read_table
from ..storage.vectors import Features, holds_table, read_features
from ..terrain.frame import WGS84, parse_crs
from .columns import FLOW
from .positions import POSITION_COLUMNS, POSITION_NEEDS, read_positions

_COLUMNS = (
    Column("id", "pivotid idpivot idpivo codigo code name nome pivot pivo objectid fid", is_input=False),
    Column("radius", "length raio comprimento", "length"),
    Column("machine", "machinefile maquina arquivo", locates=True, is_input=False),
    FLOW,
    Column("inlet_pressure", "pressure inlet pressao pressaodeentrada", "head"),
    Column("towers", "numtowers ntowers torres ntorres spans vaos"),
    Column("regulator", "regulador reg", "head"),
    Column("arc_start", "start arcfrom inicio arcoinicio", "angle", "deg"),
    Column("arc_end", "end arcto fim arcofim", "angle", "deg"),
    Column("arc", "degrees arcdeg arco sweep graus"),
)
RANGES: dict[str, tuple[float, float, str | None]] = {
    "radius": (10, 2000, "length"),
    "flow": (1e-4, 1.5, "flow"),
    "inlet_pressure": (0.1, 300, "head"),
    "regulator": (1, 100, "head"),
    "towers": (1, 60, None),
}
_ARC_COLUMNS = ("arc_start", "arc_end", "arc")
TWO_TURNS = 720  # degrees; an arc may be written 300 to 420
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def read_inventory(
    path: Source, crs: str | None = None, options: TableOptions | None = None, *, needs_size: bool = True
) -> Inventory:
    """Read a vector file or GeoDataFrame, or a table of centres. `crs` says what the file does not.

    Bare points are refused, if it `needs_size`.
    """
    path, options = as_source(path, "inventory"), TableOptions.given(options)
    if crs:
        crs = str(crs)
        with located(None, "--crs"):
            parse_crs(crs)
    if not holds_table(path, options.sheet):
        return inventory_of(read_features(path, options.sheet, crs, "--crs"), Path(path).parent, options, needs_size)
    table = read_table(path, (*POSITION_COLUMNS, *_COLUMNS), [*POSITION_NEEDS, ("machine",)], options)
    table.faults = {}
    points: list[Any] = [None] * len(table)
    if any(all(map(table.has, names)) for names in POSITION_NEEDS):
        x, y, crs = read_positions(table, crs, "--crs")
        points = [Point(*place) if np.isfinite(place).all() else None for place in np.column_stack([x, y])]
    return _inventory(table, points, crs or WGS84, Path(path).parent, needs_size)


def inventory_of(
    features: Features, folder: Path, options: TableOptions | None = None, needs_size: bool = True
) -> Inventory:
    """An inventory from a layer. Machine files are named relative to `folder`."""
    table = features.table(_COLUMNS, TableOptions.given(options))
    table.faults = {}
    return _inventory(table, list(features.geometries), features.crs, folder, needs_size)


def _inventory(table: Table, geometries: list[Any], crs: str, folder: Path, needs_size: bool) -> Inventory:
    if not (table.has("machine") or table.has("radius") or any(shape is not None for shape in geometries)):
        raise InputError("no feature has a shape that can be read", "Check that it opens in QGIS", table.path)
    if needs_size and not (
        table.has("radius") or table.has("machine") or any(shape is not None and shape.length for shape in geometries)
    ):
        raise InputError(
            "the pivots are points, and no column gives their size",
            Message(
                "Add a column radius_m or length_ft, or name one as in {--column:radius=HEADER:{unit}}",
                unit=BySystem("m", "ft"),
            ),
            table.path,
        )
    count = len(table)
    numbers: dict[str, list[Any]] = {}
    outlined = np.array([bool(shape is not None and shape.length) for shape in geometries])
    if table.has("radius") and outlined.any() and not _could_be_radius(table):
        _pass_over(table, "radius")
    for name, (low, high, _) in RANGES.items():
        if table.has(name):
            values = table.quantity(name, True) if table.columns[name].dimension else table.numbers(name, True)
            values[values == 0] = np.nan  # what a shapefile holds for "unknown"
            wrong = ((values < low) | (values > high)) & ~(outlined & (name == "radius"))  # an outline will answer that
            table.refuse(wrong, name, "{cell} is not {low} to {high}", "Check the number and its unit", **bounds(name))
            numbers[name] = [None if np.isnan(value) else value for value in values.tolist()]
    ids = [name or f"row{row}" for row, name in enumerate(table.text("id") if table.has("id") else [""] * count, 1)]
    machines = table.text("machine") if table.has("machine") else [""] * count
    arcs, faults = _arcs(table), table.faults or {}
    named = {name.partition("_")[0] for name in table.options.columns} | {
        "arc" for name in _ARC_COLUMNS if table.has(name) and "arc" in table.match(name).header.lower()
    }
    entries = [
        Entry(
            ids[row],
            name,
            geometries[row],
            _fault(faults[row]) if row in faults else None,
            str((folder / machines[row].replace("\\", "/")).absolute()) if machines[row] else None,
            **{key: values[row] for key, values in numbers.items()},
            **arcs[row],
            named=frozenset(named),
        )
        for row, name in enumerate(folder_names(ids))
    ]
    return Inventory(str(table.path), crs, entries, tuple(table.assumptions))


def bounds(name: str) -> dict[str, Any]:
    """A column's `low` and `high` limits, for a message."""
    low, high, kind = RANGES[name]
    return {"low": exact(low, kind, 2), "high": exact(high, kind, 3)} if kind else {"low": low, "high": high}


def _fault(error: InputError) -> Message:
    cause, remedy = as_message(error.cause), as_message(error.remedy)
    return Message("{place}: {cause}. {remedy}.", place=error.place, cause=cause, remedy=remedy)


def _could_be_radius(table: Table) -> bool:
    """Whether the column has a unit. A GIS gives polygons a bare `Length`, which is their perimeter."""
    try:
        table.quantity("radius", True)
    except InputError:
        return "radius" in table.options.columns
    return True


def _pass_over(table: Table, name: str) -> None:
    table.note(
        Message(
            "{file}: column '{column}' was not used, since it does not hold a pivot's radius or bearings.",
            file=table.name,
            column=table.matches.pop(name)[0].header,
        )
    )


def _numbers_in(table: Table, name: str) -> list[list[str]]:
    return [re.findall(r"\d+(?:\.\d+)?", text.replace(",", ".")) for text in table.text(name)]


def _arcs(table: Table) -> list[dict[str, Any]]:
    """Each row's arc: from a start and an end, a start and a width, or text such as "300-120"."""
    for name in [name for name in _ARC_COLUMNS if table.has(name)]:
        largest = np.array([max(map(float, found), default=0) for found in _numbers_in(table, name)])
        if (largest > TWO_TURNS).any() and (largest[largest > 0] > TWO_TURNS).mean() > 0.5:
            _pass_over(table, name)  # years or dates, as of a licence
        else:
            table.refuse(largest > TWO_TURNS, name, "{cell} is not a bearing", "Give degrees from 0 to 360")
    blank = np.full(len(table), np.nan)
    start, end = (table.quantity(name, True) if table.has(name) else blank.copy() for name in ("arc_start", "arc_end"))
    width = blank
    if table.has("arc"):
        pairs = _numbers_in(table, "arc")
        table.refuse(
            np.array([len(pair) > 2 for pair in pairs]), "arc", "'{cell}' is not an arc", "Write it like 300-120"
        )
        width = np.array([float(pair[0]) if len(pair) == 1 else np.nan for pair in pairs])
        for row, pair in enumerate(pairs):
            if len(pair) == 2:
                start[row], end[row] = map(float, pair)
    end = np.where(np.isnan(end), start + width, end)
    for name in filter(table.has, ("arc_start", "arc_end")):
        table.refuse(np.isnan(start) != np.isnan(end), name, "the arc has only one end", "Give both, or neither")
    return [
        {"arc": Arc(a % 360, b % 360)}
        if np.isfinite(a + b) and a != b
        else {"swept": swept if 0 < swept < 360 else None}
        for a, b, swept in zip(start.tolist(), end.tolist(), width.tolist(), strict=True)
    ]


def one_pivot_a_row(inventory: Inventory) -> Inventory:
    """The inventory with a row for each pivot of an outline that holds several. Other rows keep their folders."""
    shapes = [
        separate_pivots(entry.geometry, inventory.crs)
        if entry.geometry is not None and not (entry.fault or entry.machine)
        else []
        for entry in inventory.entries
    ]
    ids = [
        f"{entry.id}_{n + 1}"
        for entry, parts in zip(inventory.entries, shapes, strict=True)
        if len(parts) > 1
        for n in range(len(parts))
    ]
    if not ids:
        return inventory
    folders = folder_names([entry.id for entry in inventory.entries] + ids)[len(inventory.entries) :]
    names, entries = zip(ids, folders, strict=True), []
    for entry, parts in zip(inventory.entries, shapes, strict=True):
        warning = Message(
            "The outline of {name} holds {count} pivots or fields, and each has a row. Its radius, flow, towers and arc, "
            "if given, were not used.",
            name=entry.id,
            count=len(parts),
        )
        shared: dict[str, Any] = {
            "inlet_pressure": entry.inlet_pressure,
            "regulator": entry.regulator,
            "warnings": (warning,),
        }
        entries += [Entry(*next(names), part, **shared) for part in parts] if len(parts) > 1 else [entry]
    return replace(inventory, entries=entries)


def folder_names(ids: list[str]) -> list[str]:
    """A folder for each id that is safe on any system, and differs from the others in more than case.

    >>> folder_names(["P-7", "p-7", "../x", "CON"])
    ['P-7', 'p-7_2', 'x_d6b96a', 'CON_a3dbc4']
    """
    taken: set[str] = set()
    repeats: dict[str, int] = {}
    names = []
    for identifier in ids:
        plain = unicodedata.normalize("NFKD", identifier).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^A-Za-z0-9_-]+", "_", plain).strip("_-")[:48]
        if stem != identifier or _RESERVED.fullmatch(stem):
            stem = f"{stem or 'pivot'}_{hashlib.sha256(identifier.encode(errors='replace')).hexdigest()[:6]}"
        name = stem
        while name.lower() in taken:
            repeats[stem.lower()] = repeats.get(stem.lower(), 1) + 1
            name = f"{stem}_{repeats[stem.lower()]}"
        taken.add(name.lower())
        names.append(name)
    return names
