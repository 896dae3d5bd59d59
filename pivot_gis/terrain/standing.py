"""What stands on the ground in a surface model: trees, buildings, and the parked machine itself."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array
from ..messages import Amount, Message
from ..model.sweep import Sweep

FINE = 5.0  # m; in coarser data a lateral does not show
NARROW = 9.0  # m across: a lateral with its trusses and towers, a pole, a lone tree
_TALL = 2.0  # m
_WALL = 0.4  # a slope that no tower climbs
_DITCH = 60.0  # m along a track; the banks of a hollow so short are not of something that stands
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
    def of(cls, sweep: Sweep, supports: Array, resolution: float, arm: Array | None = None) -> Tracks:
        """The tracks as far as the machine sweeps them, with enough beyond to judge the ends.

        `arm` is that of a corner arm's tower: a row of easts and a row of norths.
        """
        spacing = max(resolution, 1.0)
        beyond = _reach(spacing)
        cross = np.arange(-beyond, beyond + 1) * spacing
        parts = [(cross, 0 * cross), (0 * cross, cross)]
        start, end = np.radians(sweep.closed[[0, -1]])
        for radius in supports[1:].tolist():
            angle = start + np.arange(-beyond, (end - start) * radius / spacing + beyond + 1) * (spacing / radius)
            parts.append((radius * np.sin(angle), radius * np.cos(angle)))
        if arm is not None:
            along = np.append(0, np.cumsum(np.hypot(*np.diff(arm))))
            even = np.arange(0, along[-1], spacing)
            parts.append((np.interp(even, along, arm[0]), np.interp(even, along, arm[1])))
        east, north = map(np.concatenate, zip(*parts, strict=True))
        return cls(east, north, np.repeat(np.arange(len(parts)) - 1, [len(part) for part, _ in parts]), spacing)

    def rises(self, heights: Array) -> tuple[int, Array]:
        """A lag of a few metres, and the rise from each place to the one that far ahead; 0 if unknown."""
        lag = _reach(self.spacing)
        return lag, np.nan_to_num(heights[lag:] - heights[:-lag]) * (self.number[lag:] == self.number[:-lag])

    def is_bumpy(self, heights: Array) -> bool:
        """Whether any place stands enough above those on both sides of it to be worth a closer look."""
        lag, step = self.rises(heights)
        return bool(np.minimum(step[:-lag], -step[lag:]).max() > _TALL / 2)

    def standing(self, heights: Array) -> Array:
        """The height of whatever stands at each place, or 0. It must stand out from the field's own roughness."""
        return self._mounds(heights) if self.spacing > _COARSE else self._walls(heights)

    def _mounds(self, heights: Array) -> Array:
        middle = np.sort(sliding_window_view(heights, 7))[:, 3]
        rise = np.pad(np.nan_to_num(heights[3:-3] - middle) * (self.number[6:] == self.number[:-6]), 3)
        if rise.max() <= _MOUND:
            return np.zeros(len(rise))
        return np.where(rise > max(_MOUND, 25 * np.quantile(np.abs(rise), 0.8)), rise, 0)

    def _walls(self, heights: Array) -> Array:
        least = _WALL * _reach(self.spacing) * self.spacing
        if (sizes := np.abs(self.rises(heights)[1])).max() <= least:
            return np.zeros(len(heights))
        least += 7 * np.quantile(sizes, 0.75)
        filled, half = np.nan_to_num(heights, nan=-1e9), round(_DITCH / self.spacing) // 2
        for extreme in (np.max, np.min):  # a morphological closing
            filled = extreme(sliding_window_view(np.pad(filled, half, "symmetric"), 2 * half + 1), axis=1)
        lag, step = self.rises(np.where(np.isnan(heights), np.nan, filled))
        rise = np.maximum(np.pad(step, (lag, 0)), np.pad(-step, (0, lag)))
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

    def cut_warnings(self, cut: Array) -> list[str]:
        """A warning if `cut_narrow` lowered the tracks, by this much at each place, enough to matter."""
        tall = cut > 0.75 * _TALL  # sampling between cells blunts a narrow thing
        if cut.max() < 1.25 * _TALL or len(np.unique(self.number[tall])) < 2:  # a machine crosses every track
            return []
        return [
            Message(
                "Something narrow and up to {height} high, such as the parked machine, stands on the wheel tracks "
                "({places}) and was cut away. This is a surface model, so any crop is in it too.",
                height=Amount(float(cut.max()), "length"),
                places=self.where(tall),
            )
        ]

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
    size, void = max(round(NARROW / cell_size) | 1, 3), np.isnan(heights)
    floor = _over_squares(np.minimum, np.where(void, np.inf, heights), size)
    ground = _over_squares(np.maximum, np.where(void, -np.inf, floor), size)
    # The crest of a natural ridge is narrow too, but the ground falls away on both sides of it.
    wide, lowest = 2 * size + 1, np.where(void, np.inf, ground)
    relief = _over_squares(np.maximum, np.where(void, -np.inf, ground), wide) - _over_squares(np.minimum, lowest, wide)
    tall = (heights - ground > _TALL) & (relief < 0.08 * wide * cell_size)
    cut = _over_squares(np.maximum, tall, size) & ~void  # with its flanks
    heights[cut] = ground[cut]


def _over_squares(extreme: np.ufunc, values: Array, size: int) -> Array:
    """The minimum or maximum of the square round each cell, whose side is an odd `size` of cells.

    It is scipy's filter, written here because a map must not need scipy. Each pass doubles the run that a cell covers.
    """
    values = np.pad(values, size // 2, "edge")
    for _ in range(2):  # down the columns, and then along the rows
        covered = 1
        while covered < size:
            shift = min(covered, size - covered)
            values, covered = extreme(values[shift:], values[:-shift]), covered + shift
        values = values.T
    return values
