"""The lateral solver: pressures and flows along one pipe, for many positions at once.

Flows give pressures, and pressures give flows. With the rated flows, one step settles every position where all
regulators hold. The others are relaxed: the two steps take turns until the pressures stand still, with the last two
rounds mixed so that they do not swing (Anderson 1965). What that leaves, such as a pipe that runs dry, is settled by
`march`, which is slower and sure.

Inside this module arrays are station × position, so that each step reads one contiguous row.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Array, running_sum
from ..progress import SILENT, Progress
from .friction import Segments
from .march import TOLERANCE as TOLERANCE, Search
from .outlet_law import DRIBBLE_HEAD, OutletLaw

_ROUNDS = 12
_NODES = 65_536  # relaxed together, which keeps the work in the processor's cache


class Condition(Protocol):
    """What closes the problem. Arguments are cut down to the given `positions`."""

    def excess(self, pressure: Array, inlet_flow: Array, positions: Array) -> Array:
        """Metres by which the pressures are too high. It rises at least as fast as they do."""


@dataclass(frozen=True, eq=False)
class Supplied:
    """The inlet has the head that a supply gives: `head(flow, positions)`, never rising with flow."""

    head: Callable[[Array, Array], Array]

    @classmethod
    def at(cls, heads: Array) -> Supplied:
        """A fixed head for each position."""
        return cls(lambda _, positions: heads[positions])

    def excess(self, pressure: Array, inlet_flow: Array, positions: Array) -> Array:
        """The inlet's head above the supply's."""
        return np.asarray(pressure[0] - self.head(inlet_flow, positions))


@dataclass(frozen=True, eq=False)
class JustEnough:
    """The neediest station has exactly its `required` head: position × station, −inf for no need."""

    required: Array

    def excess(self, pressure: Array, inlet_flow: Array, positions: Array) -> Array:
        """The smallest margin along the pipe."""
        return np.asarray((pressure - self.required.T[:, positions]).min(axis=0))


@dataclass(frozen=True, eq=False)
class Solution:
    """`pressure` (m) and outlet `flow` (m³/s) as position × station, and which positions `converged`."""

    pressure: Array
    flow: Array
    converged: Array


def solve_lateral(
    segments: Segments,
    outlets: OutletLaw,
    elevation: Array,
    condition: Condition,
    running: Array | None = None,
    progress: Progress = SILENT,
) -> Solution:
    """Balance a lateral at every position. Station 0 is the inlet.

    `elevation` is position × station, in m. `running`, of the same shape, scales each outlet's
    flow: 0 shuts it at that position. Velocity head is neglected.
    """
    level = np.ascontiguousarray(elevation.T, float)
    share = np.ones((len(level), 1)) if running is None else np.ascontiguousarray(running.T, float)
    balance = _Balance(segments, outlets, level[0] - level, share, condition, progress)

    rated = outlets.flow[:, None] * share
    pressure = balance.pressures(balance.still, rated, np.arange(level.shape[1]))
    flow = np.broadcast_to(rated, level.shape).copy()
    converged = ((pressure >= outlets.holding_head[:, None]) | (rated == 0)).all(axis=0)

    unsettled, size = np.flatnonzero(~converged), max(_NODES // len(level), 16)
    for start in range(0, len(unsettled), size):
        rested = balance.relax(unsettled[start : start + size], pressure)
        heads = pressure.take(rested, axis=1)
        flow[:, rested] = balance.flows(heads, rested)
        converged[rested] = heads.min(axis=0) > DRIBBLE_HEAD  # at the edge of a dry stretch, 0.1 mm moves a flow
    search = Search(segments, outlets, level, share, condition.excess, progress)
    search.settle(np.flatnonzero(~converged), pressure, flow, converged)
    return Solution(pressure.T, flow.T, converged & np.isfinite(pressure[0]))


@dataclass(frozen=True, eq=False)
class _Balance:
    segments: Segments
    outlets: OutletLaw
    still: Array  # the pressures with no flow, less the inlet's
    share: Array
    condition: Condition
    progress: Progress

    def pressures(self, still: Array, flow: Array, positions: Array) -> Array:
        """Those at which the pipe carries these flows and meets the condition."""
        carried = running_sum(flow, backward=True)
        lost = running_sum(self.segments.losses(carried))
        pressure: Array = np.subtract(still, lost, dtype=still.dtype)
        excess = self.condition.excess(pressure, np.broadcast_to(carried[0], positions.shape), positions)
        pressure -= excess.astype(still.dtype)
        return pressure

    def flows(self, pressure: Array, positions: Array) -> Array:
        """What the outlets draw at these pressures."""
        flow = self.outlets.flows(pressure)
        if len(self._scaled):
            flow[self._scaled] *= self.share[self._scaled[:, None], positions]
        return flow

    @cached_property
    def _scaled(self) -> Array:
        return np.flatnonzero((self.share != 1).any(axis=1))

    @np.errstate(all="ignore")  # a position may run away; it is then left unsettled
    def relax(self, positions: Array, pressure: Array) -> Array:
        """Solve these positions' `pressure` in place, and return those that came to rest.

        Single precision halves the time, and rounds a usual lateral's pressures by a tenth of the tolerance.
        """
        still, guess = (values.take(positions, axis=1).astype(np.float32) for values in (self.still, pressure))
        rested, before = [positions[:0]], list[Array]()
        for _ in range(_ROUNDS):
            self.progress.check()
            heads = self.pressures(still, self.flows(guess, positions), positions)
            change = heads - guess
            guess, before = _mixed(heads, change, *before), [heads, change]
            if (done := np.abs(change).max(axis=0) < TOLERANCE).any():
                rested.append(positions[done])
                pressure[:, rested[-1]] = heads.compress(done, axis=1)
                if done.all():
                    break
                keep = np.flatnonzero(~done)
                positions, still, guess, *before = (a.take(keep, axis=-1) for a in (positions, still, guess, *before))
        return np.concatenate(rested)


def _mixed(heads: Array, change: Array, last_heads: Array | None = None, last_change: Array | None = None) -> Array:
    """The blend of two rounds' pressures whose change would be least. A first round, which overshoots, is damped."""
    if last_heads is None or last_change is None:
        return np.asarray(heads - 0.3 * change)
    turn = change - last_change
    weight = np.einsum("ij,ij->j", change, turn) / np.einsum("ij,ij->j", turn, turn)
    blend: Array = last_heads - heads
    blend *= weight
    blend += heads
    return blend
