"""Drip laterals laid out for the lateral solver, with a tank as one more supply."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import ConvergenceError, InputError
from ..messages import Message
from ..model.drip import DripSystem, Tank
from ..progress import SILENT, Progress
from ..units import GRAVITY
from .friction import Segments, velocity
from .outlet_law import OutletLaw
from .pump import conduit_loss
from .solver import Supplied, solve_lateral

HIGHEST_SUPPLY = 60.0  # m: where the search for the lowest tank or pressure gives up
_ROUNDS = 60
_SHARED_TOLERANCE = 1e-3  # m


@dataclass(frozen=True, eq=False)
class Laterals:
    """The distinct laterals. Each has `emitters`, and stands for `copies` equal ones.

    `elevation` is lateral × station, counted from the first lateral's inlet. Station 0 is the
    inlet, and there is an emitter at each later one until the lateral ends.
    """

    elevation: Array
    emitters: Array
    copies: Array

    @classmethod
    def on_slope(cls, emitters: Array, spacing: float, slope: float, copies: int) -> Laterals:
        """Laterals of these numbers of emitters on one even slope."""
        stations = np.minimum(np.arange(emitters.max() + 1), emitters[:, None])
        return cls(stations * spacing * slope, emitters, np.full(len(emitters), copies))

    @property
    def present(self) -> Array:
        """Which stations have an emitter."""
        stations = np.arange(self.elevation.shape[1])
        return np.asarray((stations > 0) & (stations <= self.emitters[:, None]))


@dataclass(frozen=True, eq=False)
class DripSolution:
    """`pressure` and `flow` as level × lateral × station."""

    laterals: Laterals
    pressure: Array
    flow: Array

    @property
    def total_flow(self) -> Array:
        """For each level."""
        return np.asarray(self.flow.sum(axis=2) @ self.laterals.copies)

    def variation(self, each_lateral: bool = False) -> Array:
        """(q max − q min) / q max at each level, over all laterals or along each."""
        axes = 2 if each_lateral else (1, 2)
        most, least = self.flow.max(axis=axes), np.where(self.laterals.present, self.flow, np.inf).min(axis=axes)
        return np.asarray(1 - least / np.maximum(most, 1e-300))


def supply_loss(supply: float | Tank, flow: Array) -> Array:
    """Head lost on the way down from a tank: (1 + ΣK + f L/D) v²/2g."""
    if not (isinstance(supply, Tank) and supply.pipe.pipes):
        return np.zeros(np.shape(flow))
    return np.asarray(
        conduit_loss(supply.pipe, flow) + velocity(flow, supply.pipe.pipes[-1].diameter) ** 2 / (2 * GRAVITY)
    )


def solve_drip(
    system: DripSystem, laterals: Laterals, levels: Array, apart: bool = False, progress: Progress = SILENT
) -> DripSolution:
    """Solve all laterals at each of several supply levels. With `apart`, each lateral is a system of its own.

    Equal laterals each see the supply's loss at their number times their own flow, so one call to
    the solver does it all. For unequal ones, the loss that they share is then found by false position.
    """
    count, stations = laterals.elevation.shape
    if len(levels) * count * stations > limits.POLAR_NODES:
        raise InputError(
            Message("{count} laterals of up to {emitters} emitters are too many", count=count, emitters=stations - 1),
            "Solve a part of the field at a time",
        )
    emitter, ones = system.emitter, np.ones(stations)
    segments = Segments(
        np.append(0, ones[1:] * (system.spacing + system.barb_length)), ones * system.diameter, system.friction
    )
    law = OutletLaw(np.append(0, ones[1:] * emitter.flow), ones * emitter.head, ones * emitter.exponent, ones < 0)
    elevation, running = (
        np.tile(laterals.elevation, (len(levels), 1)),
        np.tile(laterals.present, (len(levels), 1)).astype(float),
    )
    static = (levels[:, None] - laterals.elevation[:, 0]).ravel()
    share = laterals.copies if apart else (laterals.copies @ laterals.emitters) / laterals.emitters
    multiple = np.tile(share, len(levels)).astype(float)

    def solve(loss: Callable[[Array, Array], Array]) -> DripSolution:
        condition = Supplied(lambda flow, rows: static[rows] - loss(flow, rows))
        found = solve_lateral(segments, law, elevation, condition, running, progress)
        if not found.converged.all():
            raise _no_balance(system)
        return DripSolution(
            laterals, *(values.reshape(len(levels), count, stations) for values in (found.pressure, found.flow))
        )

    solution = solve(lambda flow, rows: supply_loss(system.supply, multiple[rows] * flow))
    each = supply_loss(system.supply, solution.flow.sum(axis=2) * share)
    low, high = each.min(axis=1), each.max(axis=1)
    if apart or (high - low < _SHARED_TOLERANCE).all():
        return solution
    # The shared loss lies between the least and the most that the laterals took it to be.
    trial, under, over = supply_loss(system.supply, solution.total_flow).clip(low, high), high - low, high - low
    for _ in range(_ROUNDS):
        solution = solve(lambda _, rows, shared=trial: shared[rows // count])  # type: ignore[misc]
        excess = trial - supply_loss(system.supply, solution.total_flow)
        if ((np.abs(excess) < _SHARED_TOLERANCE) | (high - low < _SHARED_TOLERANCE)).all():
            return solution
        low, under = np.where(excess < 0, trial, low), np.where(excess < 0, -excess, under * 0.7)
        high, over = np.where(excess < 0, high, trial), np.where(excess < 0, over * 0.7, excess)
        trial = low + (high - low) * under / np.maximum(under + over, 1e-300)
    raise _no_balance(system)


def _no_balance(system: DripSystem) -> ConvergenceError:
    return ConvergenceError(
        "flows and pressures found no balance",
        "Check the diameters and the emitter's flow for a wrong unit",
        system.source,
    )


def drain_time(tank: Tank, flows: Array) -> float:
    """Seconds to empty a straight-sided tank, by Simpson's rule on the flows at five evenly spaced levels."""
    if tank.volume is None or not flows.all():
        return float("nan")
    return float(tank.volume * np.average(1 / flows, weights=[1, 4, 2, 4, 1]))


def longest_lateral(
    system: DripSystem, slope: float, copies: int, levels: Array, start: int, progress: Progress
) -> tuple[float, bool]:
    """The length up to which equal laterals on this slope keep within the variation at every level.

    The second value says that the search ended at the limit of what can be solved.
    """

    def passes(emitters: Array) -> Array:
        solution = solve_drip(
            system, Laterals.on_slope(emitters, system.spacing, slope, copies), levels, True, progress
        )
        return np.asarray(solution.variation(each_lateral=True).max(axis=0) <= system.variation)

    most = min(limits.OUTLETS, int(limits.LATERAL_LENGTH / system.spacing))
    good, bad = 1, min(max(2 * start, 8), most)
    while True:
        trials = np.unique(np.linspace(good, bad, 33).round().astype(int))[1:]
        verdicts = passes(trials)
        if verdicts.all():
            if bad == most:
                return most * system.spacing, True
            good, bad = bad, min(2 * bad, most)
            continue
        first = int(verdicts.argmin())
        good, bad = int(trials[first - 1]) if first else good, int(trials[first])
        if bad - good <= 1:
            return good * system.spacing, False


def lowest_supply(system: DripSystem, laterals: Laterals, progress: Progress) -> float:
    """The lowest tank level or inlet head that keeps within the variation, and within the emitters' range.

    It is NaN if none up to `HIGHEST_SUPPLY` does.
    """
    at_once = int(np.clip(2e6 // laterals.elevation.size, 4, 24))
    low, high = 0.1, HIGHEST_SUPPLY
    while high - low > 0.01:
        trials = np.geomspace(low, high, at_once)
        solution = solve_drip(system, laterals, trials, progress=progress)
        verdicts = solution.variation() <= system.variation
        if least := system.emitter.works_from:
            verdicts &= solution.pressure[:, laterals.present].min(axis=1) >= least
        if not verdicts.any():
            return float("nan") if high == HIGHEST_SUPPLY else high
        first = int(verdicts.argmax())
        low, high = float(trials[max(first - 1, 0)]), float(trials[first])
    return high
