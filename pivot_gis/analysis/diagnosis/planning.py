"""Which readings would tell the most, before any is taken."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...model.turn import Turn
from ...progress import SILENT
from .candidates import faults_of_water
from .noise import Level, Noise
from .stops import Stops
from .trials import Change, Trials

Spot = tuple[int, float]  # a stop's index, and a distance
_FAULT = 0.08  # of the flow
_WORTH = 0.02  # of the score, for one more reading


def telling_readings(
    turn: Turn, rows: Array, error: float, taken: Sequence[Spot], options: Sequence[Spot], most: int
) -> list[Spot]:
    """Of the `options` at these `rows` of a turn, those that best tell leaks, clogs, wear and none from each other.

    They are added to those `taken` one at a time, while they help. The terrain may be off by `error`, and there is no meter.
    """
    machine, spots = turn.machine, [*taken, *options]
    places = np.unique([0, machine.lateral.length, *(place for _, place in spots)])
    pressure, gun_on = turn.pressure_at(places)[rows], machine.gun_runs(turn.sweep)[rows]
    unread, once = np.full(len(rows), np.nan), np.ones(pressure.shape)
    stops = Stops(turn.azimuth[rows], gun_on, gun_on, turn.ground[rows], places, pressure, once, unread)
    trials = Trials(machine, stops, SILENT)
    faults = [one for one in faults_of_water(trials) if one.odds >= 1 and one.limits[1] >= _FAULT]
    base = Change(trials.inlet)
    signs = np.nan_to_num(trials.seen([base, *(base.plus([one.change], [_FAULT]) for one in faults)]))
    differences = (signs[:, None] - signs)[np.triu_indices(len(signs), 1)]
    covariance = Noise(trials, error).of_readings(Level(gauge=0.15))
    index = {spot: int(trials.pressure_rows[spot[0], np.searchsorted(places, spot[1])]) for spot in spots}

    def score(some: Sequence[Spot]) -> float:
        own = [index[spot] for spot in some]
        apart = differences[:, own]
        return float(np.log1p((apart @ np.linalg.inv(covariance[np.ix_(own, own)]) * apart).sum(axis=1)).sum())

    chosen = [*taken]
    while len(chosen) < min(len(taken) + most, len(spots)):
        best = max((spot for spot in options if spot not in chosen), key=lambda spot: score([*chosen, spot]))
        if score([*chosen, best]) <= (1 + _WORTH) * score(chosen) and len(chosen) > 2:
            break
        chosen.append(best)
    return chosen[len(taken) :]
