"""What was measured in the field or on a bench."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..arrays import Array


@dataclass(frozen=True, eq=False)
class Readings:
    """One entry for each pressure read, in SI. Distance 0 is the inlet, and `flow` is NaN where not read.

    `height` is the gauge's above the ground, and `gun` is 1 with the end gun on and 0 with it off; NaN where not noted.
    """

    source: str
    azimuth: Array
    distance: Array
    pressure: Array
    flow: Array
    assumptions: tuple[str, ...]
    height: Array | float = math.nan
    gun: Array | float = math.nan


@dataclass(frozen=True, eq=False)
class PumpLog:
    """Flow, the pump's head and electric power, read at equal intervals, in SI."""

    source: str
    flow: Array
    head: Array
    power: Array
    assumptions: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class FlowReadings:
    """In SI; `pressure` is None if all were read at one. `units` are the file's, as (SI per unit, name)."""

    flow: Array
    pressure: Array | None
    diameter: float | None
    units: tuple[tuple[float, str], tuple[float, str]]
    assumptions: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class RadialReadings:
    """Each wind class's distances (m) and catches, the catches in the file's `unit`."""

    classes: dict[str, tuple[Array, Array]]
    unit: str
    assumptions: tuple[str, ...]
