"""How readings of a sound machine differ from its model: one covariance for each level of noise."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...model.pump import Pump
from ...terrain.frame import to_east_north
from .trials import Change, Trials

WALL_SPREAD = 0.03  # of C, about the machine file's
_CHART_SPREAD = 0.015  # of the nozzles' flow
_SUPPLY_BIAS = 0.7  # m
_FREE = 40.0  # m: a spread that says nothing of a head
_TERRAIN_REACH = (15.0, 150.0)  # m over which each half of the terrain's variance is shared
_NUDGE = 0.02


class Level(NamedTuple):
    """Standard deviations in m: of one reading, of a gauge at every stop, and of the supply between stops.

    `terrain` is in halves of its stated error, and the meter's are shares: of one reading, and of all.
    """

    gauge: float = 0.2
    bias: float = 0.0
    swing: float = _FREE
    terrain: float = 1.0
    meter: float = 0.015
    meter_bias: float = 0.01


# Nobody knows how good the gauges are, so each level has a chance, and the readings choose among them.
_CHANCES = (
    {0.03: 0.05, 0.06: 0.1, 0.12: 0.27, 0.25: 0.32, 0.5: 0.2, 1.0: 0.05, 2.5: 0.01},
    {0.0: 0.6, 0.25: 0.4},
    {0.3: 0.6, 2.5: 0.4},
    {0.05: 0.1, 0.4: 0.25, 1.0: 0.55, 2.5: 0.1},
    {0.004: 0.5, 0.015: 0.5},
)
LEVELS = [Level(*values) for values in itertools.product(*_CHANCES)]
LOG_CHANCES = np.array([math.log(math.prod(one)) for one in itertools.product(*(one.values() for one in _CHANCES))])


class Noise:
    """Every fit has the `usual` changes: the wall, the nozzles' flow, and each stop's inlet, with their `spreads`.

    `slopes` is row × usual change. `terrain` is the covariance of the rows that the terrain's `error` causes.
    """

    def __init__(self, trials: Trials, error: float) -> None:
        self.trials, stops, supports = trials, trials.stops, trials.machine.lateral.supports
        count, base = len(stops.azimuth), Change(trials.inlet)
        self.usual = [Change(wall=1), Change(wear=1), *(Change(one) for one in np.eye(count))]
        self.spreads = np.array([WALL_SPREAD, _CHART_SPREAD * np.isfinite(stops.flow).any(), *[_FREE] * count])

        # A stop's rows depend on that stop alone, so one solve nudges all of them.
        nudges = [
            *self.usual[:2],
            Change(1.0),
            *(trials.lifted(np.tile(one, (count, 1))) for one in np.eye(len(supports))),
        ]
        slopes = np.nan_to_num(trials.solve([base.plus([one], [_NUDGE]) for one in nudges]) - trials.start) / _NUDGE
        own = np.zeros((len(trials.start), count))
        own[np.arange(len(trials.stop_of)), trials.stop_of], own[trials.gap_row] = 1, 1 / count
        self.slopes = np.column_stack([slopes[:2].T, own * slopes[2][:, None]])
        by_ground = (own[:, :, None] * slopes[3:].T[:, None, :]).reshape(len(own), -1)
        points = np.column_stack([axis.ravel() for axis in to_east_north(stops.azimuth, supports)])
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        shared = np.mean([np.exp(-apart / reach) for reach in _TERRAIN_REACH], axis=0)
        self.terrain = (error / 2) ** 2 * by_ground @ shared @ by_ground.T

    def of_rows(self, level: Level, rows: Array, others: Array) -> Array:
        """The covariance of true values, which no instrument adds to."""
        usual = (self.slopes[rows] * self.spreads**2) @ self.slopes[others].T
        return np.asarray(usual + level.terrain**2 * self.terrain[np.ix_(rows, others)])

    def of_readings(self, level: Level) -> Array:
        """The covariance of what was read."""
        trials, stops, machine = self.trials, self.trials.stops, self.trials.machine
        place = trials.on_rows(trials.pressure_rows, np.arange(1, len(stops.places) + 1))
        meter, supply = trials.on_rows(trials.flow_rows, stops.flow / trials.rated), trials.on_rows(trials.supply_rows)
        expected = trials.on_rows(trials.flow_rows, trials.start[trials.flow_rows])
        # A pressure that is given holds with the gun as it usually is; repeats of a reading share part of their error.
        is_usual = (stops.gun_on == machine.gun_runs(stops.sweep)) | isinstance(machine.supply, Pump)
        own = trials.on_rows(trials.pressure_rows, level.gauge / np.sqrt(stops.repeats.clip(1, 3)))
        own += level.meter * np.maximum(meter, expected) + trials.on_rows(
            trials.supply_rows, np.where(is_usual, level.swing, _FREE)
        )
        return np.asarray(
            self.of_rows(level, trials.read, trials.read)
            + np.diag(own**2)
            + level.bias**2 * ((place[:, None] == place) & (place > 0))
            + level.meter_bias**2 * np.outer(meter, meter)
            + (_SUPPLY_BIAS if machine.is_pressure_given else _FREE) ** 2 * np.outer(supply, supply)
        )
