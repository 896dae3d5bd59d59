"""A catch-can test: one line, lines one under another, or lines side by side."""

from __future__ import annotations

import math

import numpy as np

from ..errors import InputError, located, suggest
from ..messages import BySystem, Message
from ..storage.frames import Source, as_source
from ..storage.tables.cells import Table, column_letter
from ..storage.tables.columns import Column, Match, TableOptions
from ..storage.tables.reader import read_table
from ..units import parse_quantity
from ..water.cans import CanLine
from .columns import DISTANCE

_COLUMNS = (
    DISTANCE,
    Column("depth", "lamina laminacoletada catch precipitacao", "length"),
    Column("volume", "volumecoletado vol", "volume"),
    Column("can_area", "areacoletor areadocoletor", "area"),
    Column("line", "linha raiodecoletores"),
)


def read_cans(
    path: Source, can_diameter: str | None = None, line: str | None = None, options: TableOptions | None = None
) -> tuple[list[CanLine], list[str]]:
    """The lines, or the one named, and what was assumed. Lines side by side are named A, B, … from the left."""
    path = as_source(path, "cans")
    table = read_table(path, _COLUMNS, [("distance", "depth"), ("distance", "volume")], options)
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
            path,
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
        labels = np.array(_filled_down(table.text("line")) if named else [column_letter(index)] * len(table))
        for label in dict.fromkeys(labels[whole].tolist()):
            rows = np.flatnonzero(whole & (labels == label))
            rows = rows[np.argsort(distance[rows], kind="stable")]
            lines.append(CanLine(label, distance[rows], depth[rows]))
    if left_out:
        table.note(Message("{file}: cans with no reading left out: {count}.", file=table.name, count=left_out))
    if line is not None:
        line, names = str(line), [one.name for one in lines]
        if not (lines := [one for one in lines if one.name.lower() == line.lower()]):
            raise InputError(Message("there is no line '{name}'", name=line), suggest(line, names), path)
    if not lines:
        raise InputError(
            "no can has a reading", Message("Fill in the column '{header}'", header=catches[0].header), path
        )
    return lines, table.assumptions


def _alike(table: Table, name: str) -> list[Match]:
    """The best header for a column, and its repeats."""
    best = table.matches[name][0]
    alike = [match for match in table.matches[name] if (match.rank, match.unit) == (best.rank, best.unit)]
    return alike if len(alike) > 1 else [table.match(name)]


def _filled_down(labels: list[str]) -> list[str]:
    """A name written once, or in a merged cell, holds for the rows below it."""
    for row, label in enumerate(labels):
        labels[row] = label or (labels[row - 1] if row else "A")
    return labels


def _can_area(table: Table, index: int, diameter: str | None) -> np.ndarray | float:
    if diameter:
        with located(None, "--can-diameter"):
            across = parse_quantity(diameter, "length")
            if not 0.02 <= across <= 1:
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
