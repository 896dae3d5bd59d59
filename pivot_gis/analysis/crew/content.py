"""What a crew's sheet says, in SI, before it is worded or drawn."""

from __future__ import annotations

from dataclasses import dataclass

from ...arrays import Array
from ...maps.backdrop import Backdrop
from ...maps.grid import Grid
from ...maps.zones import Zone
from ...messages import Message
from ...model.turn import Turn
from ...water.performance import Performance


@dataclass(frozen=True, eq=False)
class ZoneFinding:
    """One zone. `sure_area` is short by more than the terrain's error.

    `rise` and `friction` are the head lost between the pivot and its worst place, and `water_lost`
    is the share of its flow that its most starved outlet lacks.
    """

    letter: str
    zone: Zone
    sure_area: float
    duration: float
    water_lost: float
    rise: float
    friction: float


@dataclass(frozen=True)
class Remedy:
    """A change that the solver tried, with its `result`; None if it cannot be built."""

    action: Message
    result: Performance | None


@dataclass(frozen=True)
class Check:
    """One gauge reading to take: the `expected` head, give or take `error`, and what it `reveals`.

    `outlet` is the nearest one's number from the pivot, its span and its number there; None at the pivot.
    """

    number: int
    azimuth: float
    distance: float
    place: Message
    expected: float
    error: float
    gun_on: bool | None = None
    outlet: tuple[int, int, int] | None = None
    reveals: str = ""


@dataclass(frozen=True, eq=False)
class Findings:
    """Everything about one pivot. `error` is the terrain's at each distance of the shortfall array.

    `relief` is the ground on `grid`, and `doubtful_share` the part of the field that may or may not be short.
    """

    turn: Turn
    performance: Performance
    error: Array
    sure_share: float
    doubtful_share: float
    zones: list[ZoneFinding]
    remedies: list[Remedy]
    checks: list[Check]
    grid: Grid
    relief: Array
    assumptions: tuple[str, ...]
    backdrop: Backdrop | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """What makes the sheet doubtful."""
        return (*self.turn.warnings, *(self.backdrop.warnings if self.backdrop else ()))
