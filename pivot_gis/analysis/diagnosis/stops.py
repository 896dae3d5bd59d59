"""Readings sorted into stops and places, with one value for each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...model.pipe import Lateral
from ...model.sweep import Sweep

_SAME_STOP = 3.0  # degrees
_MOST_STOPS = 36
_MOST_VALUES = 320  # the work grows with the square of this


def stops_for(azimuth: Array) -> tuple[Sweep, Array]:
    """The bearings at which to solve, to the half degree, and which of them each reading has."""
    bearing, which = np.unique(np.round(azimuth * 2) / 2 % 360, return_inverse=True)
    return Sweep(bearing, True), which


@dataclass(frozen=True, eq=False)
class Stops:
    """A stop is a bearing with the end gun on or off, so a bearing may come twice. `ground` is stop × support.

    `pressure`, at outlet height, is stop × `places`, the median of so many `repeats`. It and `flow` are NaN where not read.
    """

    azimuth: Array
    gun_on: Array
    is_gun_noted: Array
    ground: Array
    places: Array
    pressure: Array
    repeats: Array
    flow: Array

    @property
    def sweep(self) -> Sweep:
        """The bearings, for the solver."""
        return Sweep(self.azimuth, True)


def group_stops(azimuth: Array, gun_on: Array, gauges: int) -> tuple[Array, Array]:
    """The stop of each reading, and the reading whose bearing each stop takes. A log is cut into sectors."""
    distinct = np.unique(azimuth)
    near = np.cumsum(np.diff(distinct, prepend=distinct[0]) >= _SAME_STOP)[np.searchsorted(distinct, azimuth)]
    most = int(np.clip(_MOST_VALUES // (gauges + 2), 4, _MOST_STOPS))
    is_log = near.max() >= most or max(np.ptp(azimuth[near == one]) for one in np.unique(near)) > 2 * _SAME_STOP
    stop = np.unique(2 * (azimuth * most // 360 if is_log else near) + gun_on, return_inverse=True)[1]
    order, counts = np.lexsort((azimuth, stop)), np.bincount(stop)
    return stop, order[np.cumsum(counts) - (counts + 1) // 2]


def group_places(lateral: Lateral, distance: Array) -> tuple[Array, Array]:
    """Every tower, the end and each gauge's place, and which of them each reading has. Gauges within 1 m are one."""
    places = lateral.span_ends
    apart = max(1, lateral.length / 60 * (len(np.unique(distance.round())) > 60))
    for one in np.unique(distance).tolist():
        if np.abs(places - one).min() > apart:
            places = np.union1d(places, [one])
    return places, np.searchsorted((places[1:] + places[:-1]) / 2, distance)


def medians(group: Array, values: Array, count: int) -> Array:
    """The median of each of so many groups; NaN for one that has no number.

    >>> medians(np.array([0, 2, 0, 0]), np.array([1.0, 5.0, 9.0, 2.0]), 3).tolist()
    [2.0, nan, 5.0]
    """
    result, known = np.full(count, np.nan), np.isfinite(values)
    for one in np.unique(group[known]).tolist():
        result[one] = np.median(values[known & (group == one)])
    return result
