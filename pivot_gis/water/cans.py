"""Catch-can lines under a pivot: the stretches that are off, and the outlets that would explain them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from .rings import ring_areas
from .uniformity import weighted_mean

OFF_THE_MEAN = 0.10
_SMALLEST_FAULT = 0.25  # of an outlet's flow
_LEAST_SCATTER = 0.015  # cans are never read, or patterns known, better than this
_MOST_FAULTS = 12


@dataclass(frozen=True, eq=False)
class CanLine:
    """One line of cans, in order outward, in metres. `rings` are their areas, where they do not follow from the distances.

    It has a `sheet` in a test of several.
    """

    name: str
    distance: Array
    depth: Array
    rings: Array | None = None
    sheet: str = ""

    @cached_property
    def weight(self) -> Array:
        """The area that each can stands for."""
        return ring_areas(self.distance) if self.rings is None else self.rings

    @property
    def mean(self) -> float:
        """The depth over the field."""
        return weighted_mean(self.depth, self.weight)

    def part(self, which: Array) -> CanLine:
        """Some of its cans, each still standing for its own ring."""
        return replace(self, distance=self.distance[which], depth=self.depth[which], rings=self.weight[which])


def pooled(lines: Sequence[CanLine], name: str = "") -> CanLine:
    """The cans of several lines as one."""
    distance, depth, rings = np.concatenate([(one.distance, one.depth, one.weight) for one in lines], axis=1)
    return CanLine(name, distance, depth, rings, lines[0].sheet)


@dataclass(frozen=True)
class Stretch:
    """Neighbouring cans that are all over, or all under, the mean by more than 10 %."""

    start: float
    end: float
    cans: int
    deviation: float


def stretches(line: CanLine) -> list[Stretch]:
    """From the centre outward."""
    off = line.depth / max(line.mean, 1e-12) - 1
    side = np.sign(off) * (np.abs(off) > OFF_THE_MEAN + 1e-9)
    runs = np.split(np.arange(len(side)), np.flatnonzero(np.diff(side)) + 1)
    return [
        Stretch(float(line.distance[run[0]]), float(line.distance[run[-1]]), len(run), float(off[run].mean()))
        for run in runs
        if side[run[0]]
    ]


@dataclass(frozen=True)
class Fault:
    """An outlet, from 0, whose flow seems off by `change` (−1 is clogged). A `rival` neighbour fits nearly as well."""

    outlet: int
    change: float
    rival: int | None


def find_faults(shares: Array, measured: Array) -> tuple[float, list[Fault]]:
    """The catch as a multiple of the prediction, and the few outlets that explain the rest of the difference.

    `shares` is the depth that each outlet should put in each can, as can × outlet. Outlets are
    added one at a time while each improves the fit by more than four standard deviations.
    """
    predicted = shares.sum(axis=1)
    wet = predicted > 0.3 * np.median(predicted)
    columns, ratio = shares[wet] / predicted[wet, None], measured[wet] / predicted[wet]
    scale = float(np.median(ratio)) if wet.any() else 0.0
    if len(ratio) < 8 or scale <= 0:
        return scale, []
    from scipy import optimize  # slow to import, and cans without a machine have no use for it

    ratio, seen = ratio / scale, columns.max(axis=0) > 0.05

    def fit(chosen: list[int]) -> tuple[Array, Array]:
        matrix = np.column_stack([np.ones(len(ratio)), columns[:, chosen]])
        found = optimize.lsq_linear(matrix, ratio, ([0] + [-1] * len(chosen), np.inf), method="bvls").x
        return found, ratio - matrix @ found

    def misfit(chosen: list[int]) -> float:
        return float((fit(chosen)[1] ** 2).sum())

    def others(chosen: list[int], outlet: int) -> dict[int, list[int]]:
        near = [n for n in range(outlet - 3, outlet + 4) if 0 <= n < len(seen) and seen[n] and n not in chosen]
        return {n: [n if one == outlet else one for one in chosen] for n in near}

    chosen: list[int] = []
    while True:
        residual = fit(chosen)[1]
        variance = max(1.4826 * float(np.median(np.abs(residual))), _LEAST_SCATTER) ** 2
        gain = (residual @ columns) ** 2 / np.maximum((columns**2).sum(axis=0), 1e-12) * seen
        gain[chosen] = 0
        trial = [*chosen, int(gain.argmax())]
        if len(chosen) == _MOST_FAULTS or not gain.any() or misfit(chosen) - misfit(trial) < 16 * variance:
            break
        chosen = trial
        for index in [*range(len(chosen))] * 2:  # an earlier pick may have stood between two faults
            chosen = min([chosen, *others(chosen, chosen[index]).values()], key=misfit)
    found, best, faults = fit(chosen)[0], misfit(chosen), []
    for outlet, change in sorted(zip(chosen, found[1:].tolist(), strict=True)):
        rivals = {n: misfit(swapped) for n, swapped in others(chosen, outlet).items()}
        rival = min(rivals, key=rivals.__getitem__, default=None)
        if abs(change) >= _SMALLEST_FAULT:
            faults.append(
                Fault(outlet, change, rival if rival is not None and rivals[rival] - best < 4 * variance else None)
            )
    return scale * float(found[0]), faults
