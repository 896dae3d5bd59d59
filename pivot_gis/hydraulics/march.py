"""The solver's sure way to a balance, for the positions that do not relax to one.

Given the pressure at the far end, a march toward the inlet fixes every flow and pressure. All of
them rise with that end pressure, so there is one balance, and Newton's method inside a bracket
finds it. A trial is marched beside a twin a hair higher, which gives the slope for any friction
law, outlet or supply.

Arrays are station × position, so that each step reads one contiguous row.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..progress import Progress
from .friction import Segments
from .outlet_law import OutletLaw

TOLERANCE = 1e-4  # m of head
_PASSES = 1000
_BLOCK = 1024  # positions marched together, which keeps the work in the processor's cache


@dataclass(frozen=True, eq=False)
class Search:
    """A lateral at each `level`, whose outlets run by their `share`. `excess` is that of the solver's condition."""

    segments: Segments
    outlets: OutletLaw
    level: Array
    share: Array
    excess: Callable[[Array, Array, Array], Array]
    progress: Progress

    def march(self, steps: Array, positions: Array) -> tuple[Array, Array, Array]:
        """Pressures, flows and the condition's excess. The pressures overwrite `steps`.

        The last row of `steps` is the end pressure, and each other the rise to the next station.
        """
        self.progress.check()
        pressure, flow, carried = steps, np.zeros_like(steps), np.zeros(len(positions))
        scaled = (self.share != 1).any(axis=1).tolist()
        curves, loss, heads = self.outlets.curves, self.segments.loss, list(pressure)
        for station in range(len(heads) - 1, -1, -1):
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
        excess = self.excess(pressure, carried, positions)
        return pressure, flow, np.where(np.isnan(excess), np.inf, excess)

    def march_from(self, steps: Array, start: Array, positions: Array, *trials: Array) -> tuple[Array, Array, Array]:
        """March once for each trial, side by side, with the trial added at each position's `start` station."""
        copies = len(trials)
        raised = np.concatenate([steps] * copies, axis=1)
        raised[np.tile(start, copies), np.arange(raised.shape[1])] += np.concatenate(trials)
        return self.march(raised, np.tile(positions, copies))

    def settle(self, positions: Array, pressure: Array, flow: Array, converged: Array) -> None:
        """Solve these positions in place, starting from the end pressures that are there."""
        for start in range(0, len(positions), _BLOCK):
            self._settle(positions[start : start + _BLOCK], pressure, flow, converged)

    @np.errstate(all="ignore")  # a trial that is far too high may overflow; it only narrows the bracket
    def _settle(self, positions: Array, pressure: Array, flow: Array, converged: Array) -> None:
        level = self.level.take(positions, axis=1)  # indexing would return the rows strided
        level = level - level[0]
        steps = np.diff(level, axis=0, append=level[-1:])
        still = level[-1] - level
        high = -self.excess(still, np.zeros(len(positions)), positions)  # with no friction
        low = np.minimum(high, -still.max(axis=0))  # with every outlet dry
        trial = np.clip(pressure[-1, positions], low, high)
        start = np.full(len(positions), len(level) - 1)
        stride = np.full(len(positions), np.inf)

        for _ in range(_PASSES):
            hair = np.clip((high - low) / 8, 1e-14, 1e-6)
            heads, flows, both = self.march_from(steps, start, positions, trial, trial + hair)
            excess, higher = both.reshape(2, -1)
            slope = (higher - excess) / hair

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
            steps = steps.compress(keep, axis=1)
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
