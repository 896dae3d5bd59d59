"""Faults of GPS surveys. Points are rows of east, north and height, in metres."""

from __future__ import annotations

import numpy as np

from .. import limits
from ..arrays import Array
from .voids import zeros_stand_apart

MOST_POINTS = 150_000  # triangulated at once; a denser survey is averaged in cells
_REPEAT = 0.1  # m
_SPIKE = 1.5  # m off its neighbours, beyond what their own slope explains
_STEP = 0.3  # m


def drop_false_heights(points: Array) -> Array:
    """Without heights that no field has, or the zeros that a receiver logs when it has no fix."""
    points = points[(points[:, 2] >= limits.LOWEST_GROUND) & (points[:, 2] <= limits.HIGHEST_GROUND)]
    zero = points[:, 2] == 0
    others = points[~zero, 2]
    if zero.any() and len(others) and zeros_stand_apart(np.quantile(others, [0.01, 0.5])):
        return np.asarray(points[~zero])
    return points


def merge_repeats(points: Array) -> tuple[Array, float]:
    """One point for each occupied cell, at the mean position and median height; and the cell's size."""
    cell = _REPEAT
    while True:
        column, row = np.round(points[:, :2] / cell).astype(np.int64).T
        _, group, counts = np.unique(column * 2**32 + row, return_inverse=True, return_counts=True)
        if len(counts) <= MOST_POINTS:
            break
        cell = max(cell * 1.3, 1.0)
    ordered, first = points[np.lexsort((points[:, 2], group)), 2], np.cumsum(counts) - counts
    median = (ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2
    return np.column_stack([*(np.bincount(group, axis) / counts for axis in points.T[:2]), median]), cell


def drop_spikes(points: Array) -> Array:
    """Without points that stand far above or below the median of their eight neighbours.

    The allowance grows with the neighbours' spread and distance, so a real knoll in a sparse
    survey stays.
    """
    if len(points) < 20:
        return points
    from scipy import spatial

    distance, index = spatial.cKDTree(points[:, :2]).query(points[:, :2], 9)
    around = points[index[:, 1:], 2]
    middle = np.median(around, axis=1)
    spread = np.median(np.abs(around - middle[:, None]), axis=1)
    return np.asarray(points[np.abs(points[:, 2] - middle) <= _SPIKE + 4 * spread + 0.15 * distance[:, 1]])


def step_between_passes(points: Array) -> float:
    """The height step between neighbouring passes of a logger, or 0. Points are in logged order.

    Where points of two passes lie close, their difference is set against the slope measured on
    either side of them. Ground has the same slope all across; a drifted GPS height does not.
    """
    points = points[:: len(points) // MOST_POINTS + 1]
    if len(points) < 200:
        return 0.0
    moves = np.diff(points[:, :2], axis=0)
    stride = np.hypot(*moves.T)
    if np.median(stride) > 10:  # not logged on the move
        return 0.0
    chosen = np.flatnonzero(stride > 0.05)
    chosen = chosen[:: len(chosen) // 4000 + 1]
    across = moves[chosen, ::-1] * [1, -1] / stride[chosen, None]
    from scipy import spatial

    tree = spatial.cKDTree(points[:, :2])
    for width in (4.0, 6.0, 9.0, 12.0, 18.0):
        index = np.array([tree.query(points[chosen, :2] + lane * width * across)[1] for lane in (-1, 0, 1, 2)])
        offset = points[index, :2] - points[chosen, :2]
        side, along = (offset * across).sum(axis=-1), (offset * across[:, ::-1] * [1, -1]).sum(axis=-1)
        gaps = np.diff(side, axis=0)
        usable = (gaps.min(axis=0) > width / 2) & (np.abs(along).max(axis=0) < 3)
        if usable.sum() > max(len(chosen) / 3, 50):
            rise = np.diff(points[index, 2], axis=0)[:, usable]
            slopes = rise / gaps[:, usable]
            steps = np.abs(rise[1] - gaps[1, usable] * (slopes[0] + slopes[2]) / 2)
            # Across a drifted pass the ground keeps its slope; at a ditch or a road's bank it does not.
            stepped = (steps > _STEP) & (np.abs(slopes[0] - slopes[2]) * gaps[1, usable] < steps / 3)
            if stepped.mean() > 0.004 and stepped.sum() >= 10:
                return float(np.median(steps[stepped]))
            return 0.0
    return 0.0
