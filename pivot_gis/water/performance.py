"""The figures that sum up a turn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import place_of_most
from ..model.turn import Operation, Turn
from .uniformity import heermann_hein, low_quarter, weighted_mean


@dataclass(frozen=True)
class WorstPlace:
    """The outlet with the largest `shortfall` (m), which is negative if it has head to spare.

    If it `is_gun`, the `distance` and `span` are those of the pipe's end.
    """

    row: int
    azimuth: float
    distance: float
    span: int
    shortfall: float
    is_gun: bool = False


@dataclass(frozen=True)
class Runoff:
    """The `peak_rate` (m/s), the `share` of the field where water could run off, and the `mean` and `most` of it (m)."""

    peak_rate: float
    share: float
    mean: float
    most: float


@dataclass(frozen=True)
class Performance:
    """One pass over the field, in SI with shares as fractions."""

    area: float
    deficit_share: float
    max_deficit: float
    worst: WorstPlace
    mean_depth: float
    cu: float
    du: float
    duration: float
    volume: float
    runoff: Runoff | None = None


def worst_place(operation: Operation) -> WorstPlace:
    """Where the machine comes nearest to running short, or runs shortest."""
    shortfall = operation.shortfall
    head = np.where(shortfall.area > 0, shortfall.head, -np.inf)
    row, column = place_of_most(head)
    distance = float(shortfall.at[column])
    span = int(operation.machine.lateral.span_at(distance))
    is_gun = bool(shortfall.distance[column] > operation.machine.lateral.length)
    return WorstPlace(row, float(operation.azimuth[row]), distance, span, float(head[row, column]), is_gun)


def deficit_share(operation: Operation) -> float:
    """The fraction of the field that is short of pressure."""
    shortfall = operation.shortfall
    return float((shortfall.area * shortfall.short).sum() / shortfall.area.sum())


def assess(turn: Turn) -> Performance:
    """Area, deficit and uniformity out to the end of the pipe, plus the end gun's share."""
    # Wherever all regulators hold, one azimuth repeats the last, and a run of them is counted once.
    differs = (turn.depth[1:] != turn.depth[:-1]).any(axis=1) | (np.diff(turn.reach) != 0)
    starts = np.flatnonzero(np.append(True, differs))
    depth, area = turn.depth.T[:, starts], turn.field_areas(turn.radius, starts).T
    worst, share = worst_place(turn), deficit_share(turn)
    return Performance(
        area=float(area.sum()),
        deficit_share=share,
        max_deficit=worst.shortfall if share else 0.0,
        worst=worst,
        mean_depth=weighted_mean(depth, area),
        cu=heermann_hein(depth, area),
        du=low_quarter(depth, area),
        duration=float(turn.duration.sum()),
        volume=float((turn.total_flow * turn.duration).sum()),
        runoff=_runoff(turn),
    )


def _runoff(turn: Turn) -> Runoff | None:
    if turn.runoff is None or turn.peak_rate is None:
        return None
    area = turn.field_areas(turn.radius)
    most = float(turn.runoff[area > 0].max())
    return Runoff(
        float(turn.peak_rate.max()), weighted_mean(turn.runoff > 0, area), weighted_mean(turn.runoff, area), most
    )
