"""A region's pivots, with whatever each row knows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .sweep import Arc


@dataclass(frozen=True, eq=False)
class Entry:
    """One row, in SI; None where it says nothing. `fault` says why it cannot be used.

    `swept` is an arc's width in degrees when its start is not known. `named` holds the columns, of radius and arc,
    whose meaning is beyond doubt, and `warnings` what reading the row found doubtful.
    """

    id: str
    folder: str
    geometry: Any
    fault: str | None = None
    machine: str | None = None
    radius: float | None = None
    flow: float | None = None
    inlet_pressure: float | None = None
    regulator: float | None = None
    towers: float | None = None
    arc: Arc | None = None
    swept: float | None = None
    named: frozenset[str] = frozenset()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Inventory:
    """The rows of one file or layer, with geometries in `crs`."""

    source: str
    crs: str
    entries: list[Entry]
    assumptions: tuple[str, ...]
