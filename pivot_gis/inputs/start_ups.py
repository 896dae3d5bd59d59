"""The rows of a log in which the pipe is filling or draining."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

_SHORTEST_LOG = 30  # rows; in fewer, each was taken on purpose
_AHEAD = 10  # rows that show the level to which a pressure is going
_SETTLED = np.array([0.95, 0.8])  # of that level, at the inlet and at the end, where the ground moves it more
_JUMP = 0.8  # from one row to the next


def unsteady_rows(pressure: Array, is_off: Array) -> Array:
    """Which running rows are still rising after a start, or already falling before a stop.

    `pressure` is row × (inlet, end), NaN where not read. A sudden fall is a start too, as some loggers skip their stops.

    >>> inlet = np.array([20] * 20 + [12, 0, 0, 5, 12, 18] + [20] * 20)
    >>> np.flatnonzero(unsteady_rows(np.column_stack([inlet, inlet * np.nan]), inlet == 0)).tolist()
    [20, 23, 24, 25]
    """
    unsteady, running = np.zeros(len(pressure), bool), np.flatnonzero(~is_off)
    for rows in (running, running[::-1]) if len(pressure) >= _SHORTEST_LOG and len(running) > _AHEAD else ():
        values = pressure[rows]
        windows = np.lib.stride_tricks.sliding_window_view(np.nan_to_num(values[1:]), _AHEAD, axis=0)
        level = np.pad(np.median(windows, axis=-1), ((0, _AHEAD), (0, 0)))
        is_low = (values < _SETTLED * level).any(axis=1)
        is_start = np.append(True, (np.abs(np.diff(rows)) > 1) | (values[1:] < _JUMP * values[:-1]).any(axis=1))
        position = np.arange(1, len(rows) + 1)
        unsteady[rows] |= np.maximum.accumulate(position * is_start) > np.maximum.accumulate(position * ~is_low)
    return unsteady
