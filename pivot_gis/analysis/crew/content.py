"""What a crew's sheet says, in SI, before it is worded or drawn."""

from __future__ import annotations

from dataclasses import dataclass

from ...arrays import Array
from ...maps.grid import Grid
from ...maps.zones import Zone
from ...messages import Amount, Message
from ...model.turn import Turn
from ...outputs.wording import Wording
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

    @property
    def status(self) -> Message:
        """Whether the terrain is good enough to be sure."""
        return Message("short") if self.sure_area else Message("possibly short")


@dataclass(frozen=True)
class Remedy:
    """A change that the solver tried, with its `result`; None if it cannot be built."""

    action: Message
    result: Performance | None


@dataclass(frozen=True)
class Check:
    """One gauge reading to take: the `expected` head, give or take `error`."""

    number: int
    azimuth: float
    distance: float
    place: Message
    expected: float
    error: float
    gun_on: bool | None = None

    def sentence(self, wording: Wording) -> str:
        """The instruction, with the reading in both kinds of gauge units. A gauge shows no suction, only zero."""
        other = Wording(wording.language, "us" if wording.units == "metric" else "metric")
        azimuth: Amount | Message = Amount(self.azimuth, "angle")
        if self.gun_on is not None:
            azimuth = (
                Message("{azimuth} with the end gun on", azimuth=azimuth)
                if self.gun_on
                else Message("{azimuth} with the end gun off", azimuth=azimuth)
            )
        return wording.say(
            "Park at {azimuth}, gauge at {place}, expect {reading} ({other})",
            azimuth=azimuth,
            place=self.place,
            reading=Amount(max(self.expected, 0), "head"),
            other=other(Amount(max(self.expected, 0), "head")),
        )

    def range(self, wording: Wording) -> str:
        """The readings that the terrain's error allows."""
        if not self.error:
            return ""
        low, high = (Amount(max(self.expected + sign * self.error, 0), "head") for sign in (-1, 1))
        return wording.say("{low} to {high}", low=wording(low).partition(" ")[0], high=high)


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

    @property
    def certainty(self) -> Message:
        """How much of the verdict the terrain can vouch for."""
        error = Amount(float(self.error.max()), "length")
        if not (self.sure_share or self.doubtful_share):
            return Message("This holds even if the terrain's heights are off by {error}.", error=error)
        return Message(
            "The terrain's heights may be off by {error}, so {sure} of the field is surely short and {doubtful} possibly short.",
            error=error,
            sure=Amount(self.sure_share, "share", up=self.sure_share < 0.01),
            doubtful=Amount(self.doubtful_share, "share", up=self.doubtful_share < 0.01),
        )
