"""High ground that the supply cannot carry all the water over.

The solver lets pressure fall below zero, as in a siphon. A lateral is no siphon, since its nozzles let air in. So the
pressure at a crest is at least zero, and beyond it the pipe runs part full until the water pools. That is the same as
a loss of head at the crest, just large enough to hold its pressure at zero, as with EPANET's sustaining valve.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from .solver import Solution

BELOW_ZERO = -0.005  # m; a pressure under this is no rounding error
_HALVINGS = 13


def over_crests(
    solution: Solution, elevation: Array, solve: Callable[[Array, Array], Solution]
) -> tuple[Solution, Array]:
    """The solution without siphons, and for each position the node of the crest that holds water back, or 0.

    `elevation` is position × node. `solve(rows, elevation)` balances some of the positions at other elevations.
    """
    crest = np.zeros(len(elevation), int)
    if solution.pressure.min() >= BELOW_ZERO:
        return solution, crest
    passing = np.cumsum(solution.flow[:, ::-1], axis=1)[:, ::-1] - solution.flow
    siphons = (solution.pressure < BELOW_ZERO) & (passing > 0)
    crest = np.where(siphons, elevation, -np.inf).argmax(axis=1)
    if not (rows := np.flatnonzero(crest)).size:
        return solution, crest
    level, own = elevation[rows], (np.arange(len(rows)), crest[rows])
    beyond = np.arange(level.shape[1]) > crest[rows, None]
    # With the largest loss, the lowest nozzle beyond is as high as the crest, and nothing flows unless that is wet.
    low, high = np.zeros(len(rows)), level[own] - np.where(beyond, level, np.inf).min(axis=1)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_enough = solve(rows, level + middle[:, None] * beyond).pressure[own] >= 0
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    held = solve(rows, level + high[:, None] * beyond)
    pressure, flow = solution.pressure.copy(), solution.flow.copy()
    # Where the pipe holds air, its pressure is zero, or as far below as the pipe lies above the water's reach.
    in_air = np.minimum((held.pressure[own] + level[own])[:, None] - level, 0)
    pressure[rows] = np.where(beyond, np.maximum(held.pressure, in_air), held.pressure)
    flow[rows] = held.flow
    return Solution(pressure, flow, solution.converged), crest
