"""What stands on the ground in a surface model: trees, buildings, and the parked machine itself."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import Amount, Message
from ..model.sweep import Sweep

FINE = 5.0  # m; in coarser data a lateral does not show
NARROW = 9.0  # m across: a lateral with its trusses and towers, a pole, a lone tree
_TALL = 2.0  # m
_WALL = 0.4  # a slope that no tower climbs
_COARSE = 15.0  # m; cells that smooth a wall into a mound
_MOUND = 9.0  # m above the track's median over seven cells; the knolls of real farmland reach 7


@dataclass(frozen=True, eq=False)
class Tracks:
    """Places `spacing` apart on each wheel track (`number` from 1), and on a cross over the pivot point (0 and -1)."""

    east: Array
    north: Array
    number: Array
    spacing: float

    @classmethod
    def of(cls, sweep: Sweep, supports: Array, resolution: float) -> Tracks:
        """The tracks as far as the machine sweeps them, with enough beyond to judge the ends."""
        spacing = max(resolution, 1.0)
        beyond = _reach(spacing)
        cross = np.arange(-beyond, beyond + 1) * spacing
        parts = [(cross, 0 * cross), (0 * cross, cross)]
        start, end = np.radians(sweep.closed[[0, -1]])
        for radius in supports[1:].tolist():
            angle = start + np.arange(-beyond, (end - start) * radius / spacing + beyond + 1) * (spacing / radius)
            parts.append((radius * np.sin(angle), radius * np.cos(angle)))
        east, north = map(np.concatenate, zip(*parts, strict=True))
        return cls(east, north, np.repeat(np.arange(len(parts)) - 1, [len(part) for part, _ in parts]), spacing)

    def rise(self, heights: Array) -> Array:
        """How far each place is above the lower of two places a few metres before and after it; 0 if unknown."""
        lag, rise = _reach(min(self.spacing, _COARSE)), np.zeros(len(heights))
        step = np.nan_to_num(heights[lag:] - heights[:-lag]) * (self.number[lag:] == self.number[:-lag])
        rise[lag:] = step
        rise[:-lag] = np.maximum(rise[:-lag], -step)
        return rise

    def standing(self, heights: Array) -> Array:
        """The height of whatever stands at each place, or 0."""
        if self.spacing > _COARSE:
            rise = np.zeros(len(heights))
            middle = np.sort(np.lib.stride_tricks.sliding_window_view(heights, 7))[:, 3]
            rise[3:-3] = np.nan_to_num(heights[3:-3] - middle) * (self.number[6:] == self.number[:-6])
            return np.where(rise > _MOUND, rise, 0)
        rise, least = self.rise(heights), _WALL * _reach(self.spacing) * self.spacing
        if rise.max() <= least:
            return 0 * rise
        least += 2 * np.median(rise)  # on ground that is steep all over, nothing stands out
        # The rim of a gully is a wall too, but it is no higher than the field.
        known, terms = np.isfinite(heights), np.column_stack([np.ones(len(heights)), self.east, self.north])
        for _ in range(3):
            above = np.nan_to_num(heights - terms @ np.linalg.lstsq(terms[known], heights[known], rcond=None)[0])
            known &= np.abs(above) <= np.quantile(np.abs(above[known]), 0.8)
        return np.where((rise > least) & (above > rise / 2), rise, 0)

    def where(self, chosen: Array) -> list[str]:
        """The chosen places in words."""
        circle, azimuth = Sweep.over(None, 5), np.degrees(np.arctan2(self.east, self.north))
        hit = np.zeros(len(circle.azimuth), bool)
        hit[np.rint(azimuth[chosen & (self.number > 0)] / 5).astype(int) % len(hit)] = True
        places = [Message("the pivot point")] * bool((chosen & (self.number <= 0)).any())
        return [*places, *[circle.describe(hit, 6)] * bool(hit.any())]

    def warnings(self, heights: Array) -> list[str]:
        """A warning if anything stands on the tracks."""
        if not (standing := self.standing(heights)).any():
            return []
        return [
            Message(
                "Something about {height} high stands on the wheel tracks ({places}), as trees and buildings do in a "
                "surface model. It was taken as ground, so pressures there are wrong: use a bare-earth model.",
                height=Amount(float(standing.max()), "distance"),
                places=self.where(standing > 0),
            )
        ]


def _reach(spacing: float) -> int:
    """The number of places over which a rise is measured."""
    return 3 if spacing > _COARSE else max(round(6 / spacing), 2)


def cut_narrow(heights: Array, cell_size: float) -> None:
    """Lower whatever is tall and under `NARROW` across to the ground beside it, by a morphological opening."""
    from scipy import ndimage

    size, void = max(round(NARROW / cell_size) | 1, 3), np.isnan(heights)
    floor = ndimage.minimum_filter(np.where(void, np.inf, heights), size)
    ground = ndimage.maximum_filter(np.where(void, -np.inf, floor), size)
    tall = heights - ground > _TALL
    cut = ndimage.maximum_filter(tall, size) & ~void  # with its flanks
    heights[cut] = ground[cut]
