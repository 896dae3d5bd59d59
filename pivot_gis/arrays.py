"""The array type that the whole package uses, and the few operations that several layers need."""

from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]


def mean_by(keys: Array, values: Array) -> tuple[Array, Array]:
    """The distinct keys in rising order, and the mean of each one's values.

    >>> [part.tolist() for part in mean_by(np.array([2, 1, 2]), np.array([4.0, 3.0, 6.0]))]
    [[1, 2], [3.0, 5.0]]
    """
    distinct, which = np.unique(keys, return_inverse=True)
    return distinct, np.bincount(which, values) / np.bincount(which)


def rows_at(wanted: Array, axis: Array, rows: Array) -> Array:
    """Rows at other places along their rising `axis`, linear between the given ones."""
    position = np.interp(wanted, axis, np.arange(len(axis)))
    row = np.minimum(position.astype(int), len(axis) - 2)
    return np.asarray(rows[row] + (rows[row + 1] - rows[row]) * (position - row)[:, None])
