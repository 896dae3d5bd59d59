"""A catch-can test, alone or against the model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError, PathLike
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..terrain.ground import sample_ground
from ..terrain.surface import Terrain
from ..water.cans import CanLine, Fault, find_faults, pooled
from ..water.depth import outlet_depths
from .simulate import simulate_on


@dataclass(frozen=True, eq=False)
class Comparison:
    """The machine that was tested, its terrain, and the bearing of the cans."""

    machine: Machine
    terrain: Terrain
    azimuth: float

    @classmethod
    def of(cls, machine: Machine | None, terrain: Terrain | None, azimuth: float | None) -> Comparison | None:
        """From options of which all or none must be given."""
        if machine is None and terrain is None and azimuth is None:
            return None
        if machine is None or terrain is None or azimuth is None or not 0 <= azimuth <= 360:
            raise InputError(
                "a prediction needs three things",
                Message("Give {--machine}, {--terrain}, and {--azimuth} from 0 to 360"),
            )
        if (arc := machine.site.arc) and (azimuth - arc.start) % 360 > arc.width:
            raise InputError(
                Message("the machine does not pass {azimuth}°", azimuth=azimuth),
                Message("Give {start} to {end}, clockwise", start=arc.start, end=arc.end),
                place="--azimuth",
            )
        return cls(machine, terrain, azimuth % 360)


@dataclass(frozen=True, eq=False)
class Prediction:
    """The model's `depth` in each can, the catch as a multiple of it, and the outlets that explain the rest."""

    turn: Turn
    depth: Array
    scale: float
    faults: list[Fault]
    warnings: list[str]

    @property
    def suspects(self) -> dict[int, float]:
        """The distance of each outlet to inspect, by its number."""
        numbers = self.turn.machine.sprinklers.outlet
        return {int(numbers[fault.outlet]): float(self.turn.distance[fault.outlet]) for fault in self.faults}


@dataclass(frozen=True, eq=False)
class Catch:
    """The `lines` of a test, and all their cans `pooled`."""

    source: PathLike
    lines: list[CanLine]
    pooled: CanLine
    prediction: Prediction | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def sheets(self) -> dict[str, list[CanLine]]:
        """The lines of each test. One test alone has no name."""
        return {line.sheet: [one for one in self.lines if one.sheet == line.sheet] for line in self.lines}


def examine_cans(
    source: PathLike,
    lines: list[CanLine],
    assumptions: list[str],
    skip_inner: float,
    comparison: Comparison | None,
    progress: Progress = SILENT,
) -> Catch:
    """The test without the cans within `skip_inner` percent of the farthest one's distance."""
    lines = _outer_part(lines, skip_inner, source)
    if comparison and lines[0].sheet != lines[-1].sheet:
        raise InputError(
            "several sheets hold a test, and a prediction is for one",
            Message("<<Name one with {--sheet}|Save the sheet as a file of its own>>"),
            source,
        )
    every = pooled(lines)
    model = predict(comparison, every, progress) if comparison else None
    notes, doubts = (model.turn.assumptions, model.warnings) if model else ((), [])
    return Catch(source, lines, every, model, (*assumptions, *notes), tuple(doubts))


def _outer_part(lines: list[CanLine], percent: float, path: PathLike) -> list[CanLine]:
    if not 0 <= percent <= 80:
        raise InputError(
            Message("{value} is out of range", value=percent),
            "Give 0 to 80 percent of the radius",
            place="--skip-inner",
        )
    farthest = {line.sheet: max(one.distance[-1] for one in lines if one.sheet == line.sheet) for line in lines}
    kept = [line.part(line.distance >= percent / 100 * farthest[line.sheet]) for line in lines]
    for line in kept:
        if len(line.depth) < 2 or not (line.depth * line.distance).any():
            raise InputError(
                "it has fewer than two cans, or no water",
                Message("Check the columns and {--skip-inner}"),
                path,
                Message("line '{name}'", name=f"{line.sheet} {line.name}".strip()),
            )
    return kept


def predict(comparison: Comparison, cans: CanLine, progress: Progress = SILENT) -> Prediction:
    """Set the cans against the model at their bearing."""
    turn = _turn_at(comparison, cans, progress)
    shares, warnings = outlet_depths(turn, cans.distance), list(turn.warnings)
    scale, faults = find_faults(shares, cans.depth)
    if not 0.6 <= scale <= 1.3 or cans.distance.max() > turn.radius[-1] * 1.05:
        warnings.append(
            Message(
                "The cans do not match this machine, so no outlet is named. Check its length, its timer and the units."
            )
        )
        faults = []
    faults = [fault for fault in faults if fault.outlet < len(turn.distance)]  # the last column is the end gun's
    return Prediction(turn, shares.sum(axis=1), scale, faults, warnings)


def _turn_at(comparison: Comparison, cans: CanLine, progress: Progress) -> Turn:
    machine, sweep = comparison.machine, Sweep(np.array([comparison.azimuth]), True)
    if machine.corner and cans.distance.max() > machine.corner.hinge:
        raise InputError(
            "cans under a corner arm cannot be set against the model, since the arm passes them at other bearings",
            Message("Leave out the cans beyond {radius}", radius=Amount(machine.corner.hinge, "distance")),
            machine.source,
            "[corner]",
        )
    turn = simulate_on(machine, sweep, sample_ground(machine, comparison.terrain, sweep, progress=progress))
    if np.median(cans.distance) > turn.radius[-1]:
        raise InputError(
            "most cans lie beyond this machine's reach",
            "Check the machine, and the unit of the distances",
            machine.source,
        )
    return turn
