"""A catch-can test, alone or against the model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError, PathLike
from ..messages import Message
from ..model.machine import Machine
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..terrain.ground import sample_ground
from ..terrain.surface import Terrain
from ..water.cans import CanLine, Fault, find_faults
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
    pooled = CanLine("", *(np.concatenate([getattr(one, name) for one in lines]) for name in ("distance", "depth")))
    model = predict(comparison, pooled, progress) if comparison else None
    notes, doubts = (model.turn.assumptions, model.warnings) if model else ((), [])
    return Catch(source, lines, pooled, model, (*assumptions, *notes), (*_uneven(lines), *doubts))


def _outer_part(lines: list[CanLine], percent: float, path: PathLike) -> list[CanLine]:
    if not 0 <= percent <= 80:
        raise InputError(
            Message("{value} is out of range", value=percent),
            "Give 0 to 80 percent of the radius",
            place="--skip-inner",
        )
    start = percent / 100 * max(line.distance[-1] for line in lines)
    kept = [
        CanLine(line.name, line.distance[line.distance >= start], line.depth[line.distance >= start]) for line in lines
    ]
    for line in kept:
        if len(line.depth) < 2 or not (line.depth * line.distance).any():
            raise InputError(
                "it has fewer than two cans, or no water",
                Message("Check the columns and {--skip-inner}"),
                path,
                Message("line '{name}'", name=line.name),
            )
    return kept


def _uneven(lines: list[CanLine]) -> list[str]:
    warnings: list[str] = []
    for line in lines:
        gaps = np.diff(line.distance)
        thirds = [float(np.median(part)) for part in np.array_split(gaps, 3)] if len(gaps) >= 6 else [1.0]
        if max(thirds) > 1.3 * min(thirds) or not np.median(gaps):
            warnings.append(
                Message("The cans of line {name} are not evenly spaced, as CU takes them to be.", name=line.name)
            )
    return warnings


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
    turn = simulate_on(machine, sweep, sample_ground(machine, comparison.terrain, sweep, progress=progress))
    if np.median(cans.distance) > turn.radius[-1]:
        raise InputError(
            "most cans lie beyond this machine's reach",
            "Check the machine, and the unit of the distances",
            machine.source,
        )
    return turn
