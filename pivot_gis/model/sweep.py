"""Arcs, and the azimuths at which a machine is solved. Degrees clockwise from true north."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import limits
from ..arrays import Array


def angle_to_nearest(azimuth: Array, others: Array) -> Array:
    """Degrees from each azimuth to the nearest of the others, either way round.

    >>> angle_to_nearest(np.array([5, 170]), np.array([350, 90])).tolist()
    [15, 80]
    """
    return np.asarray(np.abs((azimuth[:, None] - others + 180) % 360 - 180).min(axis=1))


def three_turns(bearing: Array) -> Array:
    """Rows of bearings with those a turn before and after, for work that must run on through north."""
    return np.concatenate([bearing + turn for turn in (-360, 0, 360)])


@dataclass(frozen=True)
class Arc:
    """Clockwise from `start` to `end`. Equal ends make the whole circle."""

    start: float
    end: float

    @property
    def width(self) -> float:
        """Degrees swept."""
        return (self.end - self.start) % 360 or 360.0

    def holds(self, azimuth: Array) -> Array:
        """Which azimuths lie in the arc. The start does and the end does not, so arcs can abut."""
        return np.asarray((azimuth - self.start + 1e-9) % 360 < self.width)


@dataclass(frozen=True, eq=False)
class Sweep:
    """Rising `bearing`s, which pass 360 when a part circle crosses north."""

    bearing: Array
    full: bool

    @classmethod
    def over(cls, arc: Arc | None, step: float) -> Sweep:
        """Every multiple of `step` in the arc, and both ends of a part circle."""
        limits.checked_step(step)
        circle = np.round(np.arange(np.ceil(360 / step - 1e-9)) * float(step), 9)
        if arc is None or arc.width == 360:
            return cls(circle, True)
        start = arc.start % 360
        end = start + arc.width
        twice = np.concatenate([circle, circle + 360])
        return cls(np.concatenate([[start], twice[(twice > start + 1e-6) & (twice < end - 1e-6)], [end]]), False)

    @cached_property
    def azimuth(self) -> Array:
        """The bearings, from 0 up to 360."""
        return self.bearing % 360

    @cached_property
    def closed(self) -> Array:
        """The bearings, with the first repeated one turn later on a full circle."""
        return np.append(self.bearing, self.bearing[0] + 360) if self.full else self.bearing

    @cached_property
    def weight(self) -> Array:
        """The angle in radians that each bearing stands for."""
        half = np.radians(np.diff(self.closed)) / 2
        return np.asarray(half + np.roll(half, 1) if self.full else np.append(half, 0) + np.append(0, half))

    def close(self, values: Array) -> Array:
        """Rows of `values` to go with `closed`."""
        return np.concatenate([values, values[:1]]) if self.full else values

    def within(self, arc: Arc) -> Array:
        """Which bearings lie in an arc. A part circle's last one counts as reached from before."""
        probe = self.bearing.copy()
        if not self.full:
            probe[-1] -= 1e-6
        return arc.holds(probe)

    def runs(self, chosen: Array) -> list[tuple[float, float]]:
        """The first and last azimuth of each unbroken run of chosen bearings."""
        edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen.astype(np.int8), [0]])))
        runs = [(float(self.azimuth[a]), float(self.azimuth[b - 1])) for a, b in edges.reshape(-1, 2)]
        if self.full and chosen.all() and len(chosen) > 1:
            return [(0.0, 360.0)]
        if self.full and chosen[0] and chosen[-1] and len(runs) > 1:
            runs = [(runs[-1][0], runs[0][1]), *runs[1:-1]]
        return runs

    def describe(self, chosen: Array, most: int = 12) -> str:
        """The chosen bearings as text, in whole degrees.

        >>> sweep = Sweep.over(None, 10)
        >>> sweep.describe((sweep.azimuth < 25) | (sweep.azimuth > 335) | (sweep.azimuth == 90))
        '340°–20°, 90°'
        """
        runs = [(f"{a:.0f}°", f"{b:.0f}°") for a, b in self.runs(chosen)]
        parts = [a if a == b else f"{a}–{b}" for a, b in runs]
        return ", ".join(parts[:most]) + (", …" if len(parts) > most else "")
