"""A turn to be mapped, running to a prescription if one is asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.provenance import provenances
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..terrain.surface import Terrain
from ..water.performance import Performance, assess
from ..water.prescription import Prescription, Request, prescribe
from .level import level_inlet_pressure
from .simulate import Setting


@dataclass(frozen=True, eq=False)
class Maps:
    """A `turn`, and the size of its maps' cells. With `sectors` it runs to them, and `before` is the pass without.

    `error` is the terrain's, where the verdict is to allow for it; its `usual_error` serves only to doubt an all-clear.
    An `assumed` machine is said to be so, and is written with its maps.
    """

    turn: Turn
    performance: Performance
    cell: float
    sectors: Prescription | None = None
    before: Performance | None = None
    request_file: str | None = None
    error: float | None = None
    assumed: bool = False
    usual_error: float = 0.0

    @cached_property
    def level(self) -> float:
        """The inlet pressure that level ground would need."""
        return level_inlet_pressure(self.turn)

    def warned(self, *warnings: str) -> Maps:
        """With further warnings, of what only the caller knows."""
        return replace(self, turn=replace(self.turn, warnings=(*warnings, *self.turn.warnings)))


def map_turn(
    machine: Machine,
    terrain: Terrain,
    step: float,
    cell: float,
    request: Request | None,
    progress: Progress = SILENT,
    dem_error: float | None = None,
    assumed: bool = False,
) -> Maps:
    """Sample the ground, and go on as `map_setting` does."""
    return map_setting(Setting(machine, terrain, step, progress), machine, cell, request, progress, dem_error, assumed)


def map_setting(
    setting: Setting,
    machine: Machine,
    cell: float,
    request: Request | None = None,
    progress: Progress = SILENT,
    dem_error: float | None = None,
    assumed: bool = False,
) -> Maps:
    """Solve the turn; for a `request`, choose the timer's settings and solve it again.

    The verdict allows for a `dem_error`; or for the usual one, if it rests on an `assumed` machine, on public terrain
    or on a pressure that nobody gave.
    """
    if dem_error is None and (assumed or provenances(setting.ground.assumptions) or not machine.is_pressure_given):
        dem_error = setting.ground.error
    if request is None:
        turn = setting.turn(machine, progress)
        return Maps(turn, assess(turn), cell, error=dem_error, assumed=assumed, usual_error=setting.ground.error)
    before = setting.turn(replace(machine, soil=None), progress.part(0, 0.6))
    sectors = prescribe(before, request)
    drive = replace(machine.drive, sectors=tuple(zip(sectors.arcs, sectors.timer.tolist(), strict=True)))
    turn = setting.turn(replace(machine, drive=drive), progress.part(0.6, 1))
    turn = replace(
        turn, assumptions=(*turn.assumptions, *request.assumptions), warnings=(*turn.warnings, *_missed(sectors))
    )
    return Maps(
        turn, assess(turn), cell, sectors, assess(before), request.source, dem_error, assumed, setting.ground.error
    )


def _missed(sectors: Prescription) -> list[str]:
    got = sectors.after[sectors.missed]
    if not len(got):
        return []
    low, high = Amount(got.min(), "depth"), Amount(got.max(), "depth")
    return [
        Message(
            "Sectors whose depth the timer's range cannot give: {count}. They get {low} to {high}.",
            count=len(got),
            low=low,
            high=high,
        )
    ]
