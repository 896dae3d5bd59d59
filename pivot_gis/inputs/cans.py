"""A catch-can test: one line, lines one under another, or lines side by side."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..errors import InputError, located, suggest
from ..messages import Amount, BySystem, Message
from ..number_reader import NumberReader
from ..storage.frames import Source, as_source
from ..storage.tables.cells import Table, column_letter, filled_down
from ..storage.tables.columns import Column, Match, TableOptions
from ..storage.tables.reader import read_sheets
from ..water.cans import CanLine
from .columns import DISTANCE

_VOLUME = re.compile(r"(?i)(l|m3|m³)\s*$")
_DIAMETERS = (0.02, 1)  # m, of a can
_COLUMNS = (
    Column("evaporation", "evaporacao evap", "length"),
    Column("evaporation_volume", "evaporation evaporacao evap", "volume", only_with_unit=True),
    DISTANCE,
    Column("depth", "lamina laminacoletada catch precipitacao", "length", repeats=True),
    Column("volume", "volumecoletado vol", "volume", repeats=True),
    Column("can_area", "areacoletor areadocoletor", "area"),
    Column("line", "linha raiodecoletores"),
)


def read_cans(
    path: Source,
    can_diameter: str | None = None,
    line: str | None = None,
    options: TableOptions | None = None,
    sheets: Sequence[str] = (),
    evaporation: str | None = None,
) -> tuple[list[CanLine], list[str]]:
    """The lines, or those of one name, and what was assumed. Lines side by side are named A, B, … from the left.

    They are those of the `sheets` named, or of all that hold a test. `evaporation` is what a control can lost.
    """
    path = as_source(path, "cans")
    tables = read_sheets(path, _COLUMNS, [("distance", "depth"), ("distance", "volume")], options, sheets)
    lines, notes = [], []
    for table in tables:
        sheet = (table.sheet or table.options.sheet or "") if len(tables) > 1 else ""
        table.name += f" ({sheet})" if sheet else ""
        own = _lines(table, can_diameter, evaporation)
        if not own:
            table.note(Message("{file}: no can has a reading.", file=table.name))
        lines += [replace(one, sheet=sheet) for one in own]
        notes += table.assumptions
    if line is not None:
        line, names = str(line), [*dict.fromkeys(one.name for one in lines)]
        if not (lines := [one for one in lines if one.name.lower() == line.lower()]):
            raise InputError(Message("there is no line '{name}'", name=line), suggest(line, names), path)
    if not lines:
        header = tables[0].matches["depth" if tables[0].has("depth") else "volume"][0].header
        raise InputError("no can has a reading", Message("Fill in the column '{header}'", header=header), path)
    return lines, [*dict.fromkeys(notes)]


def _lines(table: Table, can_diameter: str | None, evaporation: str | None) -> list[CanLine]:
    by_volume = table.has("volume") and (not table.has("depth") or "volume" in table.options.columns)
    name = "volume" if by_volume else "depth"
    catches, distances = _alike(table, name), _alike(table, "distance")
    if len(distances) not in (1, len(catches)):
        raise InputError(
            Message(
                "there are {distances} columns of distance for {catches} of {name}",
                distances=len(distances),
                catches=len(catches),
                name=name,
            ),
            Message("Name one pair with {--column}"),
            table.path,
        )
    lines, left_out = [], 0
    for index, match in enumerate(catches):
        where = distances[index % len(distances)]
        distance, depth = table.quantity("distance", True, where), table.quantity(name, True, match)
        if by_volume:
            depth = depth / _can_area(table, index, can_diameter)
        table.refuse(
            (depth < 0) | (depth > 0.5),
            name,
            "{cell} is no can's catch",
            "Check it, its unit and the can's size",
            match,
        )
        table.refuse(
            (distance < 0) | (distance > 2500), "distance", "{cell} is not on a pivot", "Check it and its unit", where
        )
        table.refuse(
            np.isfinite(depth) & np.isnan(distance), name, "the catch {cell} has no distance", "Fill it in", match
        )
        whole = np.isfinite(depth)
        left_out += int((np.isfinite(distance) & ~whole).sum())
        named = table.has("line") and len(catches) == 1
        labels = np.array(filled_down(table.text("line"), "A") if named else [column_letter(index)] * len(table))
        lost = _evaporation(table, index, can_diameter, evaporation)
        for label in dict.fromkeys(labels[whole].tolist()):
            rows = np.flatnonzero(np.isfinite(distance) & (labels == label))
            rows = rows[np.argsort(distance[rows], kind="stable")]
            caught = _made_good(table, depth[rows], lost[rows] if np.isfinite(lost[rows]).any() else lost)
            lines.append(CanLine(label, distance[rows], caught).part(whole[rows]))
    if left_out:
        table.note(Message("{file}: cans with no reading left out: {count}.", file=table.name, count=left_out))
    return lines


def _evaporation(table: Table, index: int, can_diameter: str | None, given: str | None) -> Array:
    """What the control cans lost, as a depth in each row; NaN where none is noted."""
    lost, is_volume = np.full(len(table), np.nan), False
    if given:
        with located(None, "--evaporation"):
            is_volume = bool(_VOLUME.search(given))
            dimension, possible = ("volume", (0, 1e-3)) if is_volume else ("length", (0, 0.5))
            lost[:] = NumberReader().quantity(given, dimension, possible)
    elif name := next(filter(table.has, ("evaporation_volume", "evaporation")), None):
        columns, is_volume = _alike(table, name), name != "evaporation"
        lost = table.quantity(name, True, columns[index % len(columns)])
    return np.asarray(lost / _can_area(table, index, can_diameter)) if is_volume else lost


def _made_good(table: Table, depth: Array, lost: Array) -> Array:
    """The catch with the mean loss added. A dry can had nothing to lose."""
    if not np.isfinite(lost).any():
        return depth
    loss, usual = float(np.nanmean(lost)), float(np.nanmean(depth))
    if not 0 <= loss <= usual:
        raise InputError(
            Message(
                "an evaporation of {loss} cannot go with a catch of {depth}",
                loss=Amount(loss, "depth", -3),
                depth=Amount(usual, "depth", -3),
            ),
            "Give what the control can lost, not what it held, and check the unit",
            table.path,
        )
    table.note(
        Message(
            "{file}: {loss} of evaporation was added to each wet can.", file=table.name, loss=Amount(loss, "depth", -3)
        )
    )
    return np.where(depth > 0, depth + loss, depth)


def _alike(table: Table, name: str) -> list[Match]:
    """The best header for a column, and its repeats."""
    best = table.matches[name][0]
    alike = [match for match in table.matches[name] if (match.rank, match.unit) == (best.rank, best.unit)]
    return alike if len(alike) > 1 else [table.match(name)]


def _can_area(table: Table, index: int, diameter: str | None) -> np.ndarray | float:
    if diameter:
        with located(None, "--can-diameter"):
            across = NumberReader().quantity(diameter, "length", _DIAMETERS)
            if not _DIAMETERS[0] <= across <= _DIAMETERS[1]:
                raise InputError(
                    Message("{given} is no can's diameter", given=diameter), "Check the number and its unit"
                )
        return math.pi / 4 * across**2
    if not table.has("can_area"):
        raise InputError(
            "volumes need the size of the can",
            Message(
                'Give {--can-diameter}, like "{example}", or a column can_area_cm2', example=BySystem("80 mm", "3 in")
            ),
            table.path,
        )
    columns = _alike(table, "can_area")
    area = table.quantity("can_area", True, columns[index % len(columns)])
    table.refuse(area <= 0, "can_area", "{cell} is no can's area", "Correct it", columns[index % len(columns)])
    return area
