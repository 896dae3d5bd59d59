"""The lateral solver: pressures and flows along one pipe, for many positions at once.

Given the pressure at the far end, a march toward the inlet fixes every flow and pressure. All of
them rise with that end pressure, so there is one balance, and Newton's method inside a bracket
finds it. A trial is marched beside a twin a hair higher, which gives the slope for any friction
law, outlet or supply. The second and third trials, which settle most positions, save the twin and
take the slope of a parabola through the trial before. Positions where every regulator holds need
no march at all.

Inside this module arrays are station × position, so that each step reads one contiguous row.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array
from ..progress import SILENT, Progress
from .friction import Segments
from .outlet_law import OutletLaw

TOLERANCE = 1e-4  # m of head
_PASSES = 1000
_BLOCK = 1024  # positions marched together, which keeps the work in the processor's cache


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
    level = elevation.T
    share = np.ones((len(level), 1)) if running is None else running.T
    positions = np.arange(level.shape[1])

    rated = outlets.flow[:, None] * share
    carried = np.cumsum(rated[::-1], axis=0)[::-1]
    friction = np.cumsum(segments.losses(carried), axis=0)
    pressure = level[0] - level
    pressure -= friction
    pressure -= condition.excess(pressure, np.broadcast_to(carried[0], positions.shape), positions)
    flow = np.broadcast_to(rated, level.shape).copy()
    holding = (pressure >= outlets.holding_head[:, None]) | (rated == 0)
    converged = holding.all(axis=0)

    unsettled = np.flatnonzero(~converged)
    if len(unsettled):
        # A first guess that saves a pass: starved outlets draw less, so part of their lack comes back.
        rating = np.where(outlets.regulated & (outlets.flow > 0), outlets.rated_head, -np.inf)
        lack = (rating[:, None] - pressure.take(unsettled, axis=1)).max(axis=0, initial=0)
        relief = np.broadcast_to(0.5 * friction[-1] / outlets.rated_head.min(), positions.shape)[unsettled]
        pressure[-1, unsettled] += lack * relief / (1 + relief)
        # If no outlet can pass its rated flow, a supply's true pressures are at least these, and what holds here holds.
        capped = isinstance(condition, Supplied) and running is None and outlets.holding_head.max() < np.inf
        held = int(holding.all(axis=1).argmin()) if capped else 0
        search = _Search(segments, outlets, level, share, held, condition, progress)
        for start in range(0, len(unsettled), _BLOCK):
            search.settle(unsettled[start : start + _BLOCK], pressure, flow, converged)
    return Solution(pressure.T, flow.T, converged & np.isfinite(pressure[0]))


@dataclass(frozen=True, eq=False)
class _Search:
    segments: Segments
    outlets: OutletLaw
    level: Array
    share: Array
    held: int  # stations from the inlet whose flow is known
    condition: Condition
    progress: Progress

    def march(self, steps: Array, positions: Array) -> tuple[Array, Array, Array]:
        """Pressures, flows and the condition's excess. The pressures overwrite `steps`.

        The last row of `steps` is the end pressure, and each other the rise to the next station.
        """
        self.progress.check()
        pressure, flow, carried = steps, np.zeros_like(steps), np.zeros(len(positions))
        scaled = (self.share != 1).any(axis=1).tolist()
        curves, loss, heads = self.outlets.curves, self.segments.loss, list(pressure)
        for station in range(len(heads) - 1, self.held - 1, -1):
            head = heads[station]
            if curve := curves[station]:
                drawn = curve(head)
                if scaled[station]:
                    drawn *= self.share[station, positions]
                flow[station] = drawn
                carried += drawn
            if station:
                upstream = heads[station - 1]
                upstream += head
                upstream += loss(station, carried)
        if held := self.held:
            flow[:held] = known = self.outlets.flow[:held, None]
            through = np.cumsum(known[::-1], axis=0)[::-1] + carried
            pressure[: held - 1] += self.segments.losses(through)[1:]
            pressure[:held] = np.cumsum(pressure[held - 1 :: -1], axis=0)[::-1]
            carried = through[0]
        excess = self.condition.excess(pressure, carried, positions)
        return pressure, flow, np.where(np.isnan(excess), np.inf, excess)

    def march_from(self, steps: Array, start: Array, positions: Array, *trials: Array) -> tuple[Array, Array, Array]:
        """March once for each trial, side by side, with the trial added at each position's `start` station."""
        copies = len(trials)
        raised = np.concatenate([steps] * copies, axis=1)
        raised[np.tile(start, copies), np.arange(raised.shape[1])] += np.concatenate(trials)
        return self.march(raised, np.tile(positions, copies))

    @np.errstate(all="ignore")  # a trial that is far too high may overflow; it only narrows the bracket
    def settle(self, positions: Array, pressure: Array, flow: Array, converged: Array) -> None:
        """Solve these positions in place, starting from the end pressures that are there."""
        level = self.level.take(positions, axis=1)  # indexing would return the rows strided
        level = level - level[0]
        steps = np.diff(level, axis=0, append=level[-1:])
        still = level[-1] - level
        high = -self.condition.excess(still, np.zeros(len(positions)), positions)  # with no friction
        low = np.minimum(high, -still.max(axis=0))  # with every outlet dry
        trial = np.clip(pressure[-1, positions], low, high)
        start = np.full(len(positions), len(level) - 1)
        stride = np.full(len(positions), np.inf)
        before = np.empty((3, len(positions)))  # the last pass's trial, excess and slope

        for number in range(_PASSES):
            if number in (1, 2):
                heads, flows, excess = self.march_from(steps, start, positions, trial)
                slope = 2 * (excess - before[1]) / (trial - before[0]) - before[2]
            else:
                hair = np.clip((high - low) / 8, 1e-14, 1e-6)
                heads, flows, both = self.march_from(steps, start, positions, trial, trial + hair)
                excess, higher = both.reshape(2, -1)
                slope = (higher - excess) / hair
            before = np.array([trial, excess, slope])

            done = np.abs(excess) < TOLERANCE
            found = np.flatnonzero(done)
            pressure[:, positions[found]], flow[:, positions[found]] = heads[:, found], flows[:, found]
            converged[positions[found]] = True

            low = np.where(excess < 0, trial, np.maximum(low, trial - excess))
            high = np.where(excess > 0, trial, np.minimum(high, trial - excess))
            newton = np.clip(trial - excess / np.maximum(slope, 1), low, high)
            usable = (np.abs(newton - trial) < stride / 2) & (newton != trial)
            following = np.where(usable, newton, (low + high) / 2)
            stride, trial = np.abs(following - trial), following

            pinched = ~done & (high - low < 1e-11)
            if pinched.any():
                which = np.flatnonzero(pinched)
                moved = self.restart(which, positions, steps, start, low, high)
                done[which[~moved]] = True  # given up on, and reported as not converged
                trial[which], stride[which] = (low[which] + high[which]) / 2, np.inf
            if done.all():
                return
            keep = ~done
            steps, before = steps.compress(keep, axis=1), before[:, keep]
            positions, start, trial, low, high, stride = (a[keep] for a in (positions, start, trial, low, high, stride))

    def restart(self, which: Array, positions: Array, steps: Array, start: Array, low: Array, high: Array) -> Array:
        """Move the search toward the inlet, where the bracket has closed without a balance.

        Along a stretch near zero pressure, marches from end pressures that differ only by rounding
        drift apart. Their outer parts are then solved, and the search goes on from the last
        station at which they agree to a micrometre. Returns which positions could move.
        """
        count = len(which)
        heads, _, _ = self.march_from(steps[:, which], start[which], positions[which], low[which], high[which])
        gap = heads[:, count:] - heads[:, :count]
        agreed = (gap < 1e-6).argmax(axis=0)
        moved = agreed < start[which]
        steps[start[which], which] += low[which]
        start[which], low[which], high[which] = agreed, 0.0, TOLERANCE
        return np.asarray(moved)
