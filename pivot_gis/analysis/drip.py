"""Drip laterals on a slope or on terrain, fed at a pressure or from a tank."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError, located
from ..hydraulics.drip import DripSolution, Laterals, drain_time, longest_lateral, lowest_supply, solve_drip
from ..messages import Amount, Message
from ..model.drip import DripSystem, Tank
from ..progress import SILENT, Progress
from ..terrain.rows import Rows, lay_rows
from ..terrain.surface import Terrain
from ..water import uniformity


@dataclass(frozen=True, eq=False)
class DripPoint:
    """The laterals at one supply: the `total` flow and `inlet` head, and each emitter's flow and pressure."""

    total: float
    inlet: float
    flows: Array
    pressures: Array
    variation: float
    low_quarter: float
    statistical: float


@dataclass(frozen=True, eq=False)
class Drip:
    """`points` has the one supply, or the tank full and empty, with the seconds that it takes to `drain`.

    Within the allowed variation, laterals on the steepest `slope` may be `longest` (`capped` if that is just the longest
    tried), and these need the `lowest` supply (NaN if none is enough).
    """

    system: DripSystem
    rows: Rows
    solution: DripSolution
    points: list[DripPoint]
    drain: float | None
    slope: float
    longest: float
    capped: bool
    lowest: float
    warnings: tuple[str, ...]


def solve_laterals(system: DripSystem, terrain: Terrain | None, progress: Progress = SILENT) -> Drip:
    """Every emitter's pressure and flow, and the limits of length and supply."""
    rows, tank = (
        lay_rows(system, terrain, progress.part(0, 0.1)),
        system.supply if isinstance(system.supply, Tank) else None,
    )
    if terrain is None:
        laterals = Laterals.on_slope(rows.emitters[:1], system.spacing, system.slope, system.count)
    else:
        laterals = Laterals(rows.elevation - rows.elevation[0, 0], rows.emitters, np.ones(len(rows.emitters), int))
    levels = np.linspace(tank.full, tank.empty, 5) if tank else np.array([system.supply])
    with located(system.source):
        solution = solve_drip(system, laterals, levels, progress=progress)
    if not solution.total_flow[0]:
        raise InputError(
            "the water does not reach any emitter", "Raise the supply, and check the slope's sign", system.source
        )
    progress(0.3)
    cases = [0, -1] if tank else [0]
    slope = float(((laterals.elevation[:, -1] - laterals.elevation[:, 0]) / (laterals.emitters * system.spacing)).max())
    with located(system.source):
        longest, capped = longest_lateral(
            system, slope, int(laterals.copies.sum()), levels[cases], int(laterals.emitters.max()), progress
        )
        lowest = lowest_supply(system, laterals, progress)
    dry = int(((solution.flow[-1] <= 0) & laterals.present).sum(axis=1) @ laterals.copies)
    warnings = (Message("Emitters that the water does not reach: {count}.", count=dry),) if dry else ()
    points = [_point(system, solution, level) for level in cases]
    drain = drain_time(tank, solution.total_flow) if tank else None
    return Drip(
        system,
        rows,
        solution,
        points,
        drain,
        slope,
        longest,
        capped,
        lowest,
        (*rows.warnings, *warnings, *_below_range(system, points[-1])),
    )


def _below_range(system: DripSystem, point: DripPoint) -> list[str]:
    least = system.emitter.works_from
    if not least or not (low := point.pressures < least).any():
        return []
    warning = Message(
        "{share} of the emitters are below their range: they need a pressure of {least}, and get as little as {lowest}. "
        "They will not give their rated flow, so the flows and the uniformity here are too good.",
        share=Amount(float(low.mean()), "share", up=True),
        least=Amount(least, "emitter_head"),
        lowest=Amount(max(float(point.pressures.min()), 0), "emitter_head"),
    )
    return [warning]


def _point(system: DripSystem, solution: DripSolution, level: int) -> DripPoint:
    flows, pressures = (values[level][solution.laterals.present] for values in (solution.flow, solution.pressure))
    return DripPoint(
        float(solution.total_flow[level]),
        float(solution.pressure[level, 0, 0]),
        flows,
        pressures,
        float(solution.variation()[level]),
        *uniformity.with_manufacturing(flows, system.emitter.cv or 0),
    )
