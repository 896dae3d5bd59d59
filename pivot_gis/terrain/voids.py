"""Holes in a DEM: those it does not declare, and filling the small ones."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .. import limits
from ..arrays import Array

LARGEST_FILLED_VOID = 100.0  # m across
_FILL_VALUES = (-999, -9999, 9999, -32767, -32768, 32767, 65535)
_CLIFF = 5.0  # m


def zeros_stand_apart(heights: Array) -> bool:
    """Whether zeros here are a fill: there is other ground, and none of it comes near zero."""
    others = np.abs(heights[np.isfinite(heights) & (heights != 0)])
    return bool(len(others) and others.min() > _CLIFF)


def mask_undeclared(stored: Array, heights: Array, zero_is_fill: Callable[[], bool]) -> str:
    """Set `heights` to NaN where `stored` holds a fill value or no ground on Earth. Returns those values.

    A usual fill value stays if the ground here also takes values right beside it. When a window
    holds nothing but zeros, `zero_is_fill` answers for the whole file.
    """
    hidden = (heights < limits.LOWEST_GROUND) | (heights > limits.HIGHEST_GROUND)
    for value in (value for value in _FILL_VALUES if (stored == value).any()):
        if not ((np.abs(stored - value) <= 20) & (stored != value)).any():
            hidden |= stored == value
    if (zero := stored == 0).any():
        others = heights[~hidden & ~zero & np.isfinite(heights)]
        if zeros_stand_apart(others - heights[zero][0]) if len(others) else zero_is_fill():
            hidden |= zero
    heights[hidden] = np.nan
    values = np.unique(stored[hidden])
    return ", ".join(f"{value:g}" for value in values[:3]) + (", …" if len(values) > 3 else "")


def fill_small_voids(heights: Array, cell_size: float) -> int:
    """Fill enclosed voids up to `LARGEST_FILLED_VOID` across, linearly from their rims. Returns the cells filled."""
    from scipy import interpolate, ndimage

    labels, _ = ndimage.label(np.isnan(heights), np.ones((3, 3)))
    most, filled = max(LARGEST_FILLED_VOID / cell_size, 1), 0
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if all(
            s.start > 0 and s.stop < size and s.stop - s.start <= most
            for s, size in zip(box, heights.shape, strict=True)
        ):
            wider = tuple(slice(side.start - 1, side.stop + 1) for side in box)
            patch, void = heights[wider], labels[wider] == label
            rim = ndimage.binary_dilation(void, np.ones((3, 3))) & ~void
            patch[void] = interpolate.griddata(np.argwhere(rim), patch[rim], np.argwhere(void))
            filled += int(void.sum())
    return filled
