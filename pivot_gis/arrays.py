"""The array type that the whole package uses, and the few operations that several layers need."""

from collections.abc import Callable
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]

# Once it has freed a block this large, glibc keeps smaller ones for reuse. Until then it gives each temporary array's
# pages back to the system and faults them in again, which takes as long as the arithmetic.
np.empty(16_000_000, np.uint8)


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


def place_of_most(values: Array) -> tuple[int, int]:
    """The row and column of the first largest value. `argmax` alone would copy an array that is stored by columns."""
    row = int(values.max(axis=1).argmax())
    return row, int(values[row].argmax())


def bisected(is_enough: Callable[[Array], Array], low: Array, high: Array, halvings: int) -> Array:
    """For each element, the least value from `low` to `high` that is enough; `high` where none is.

    >>> bisected(lambda x: x**2 >= [4, 9], np.zeros(2), np.full(2, 8.0), 20).tolist()
    [2.0, 3.0]
    """
    for _ in range(halvings):
        middle = (low + high) / 2
        enough = is_enough(middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def power(values: Array, exponent: float) -> Array:
    """Of values that are not negative. In single precision, logarithms take half of numpy's own time."""
    if values.dtype != np.float32:
        return np.asarray(values**exponent)
    with np.errstate(divide="ignore"):
        logarithm: Array = np.log(values)
    logarithm *= exponent
    return np.asarray(np.exp(logarithm, out=logarithm))


def running_sum(rows: Array, backward: bool = False) -> Array:
    """`np.cumsum` over contiguous rows of floats, in half its time: two columns are added as one of complex numbers.

    >>> running_sum(np.array([[1.0, 2, 3], [10, 20, 30]]), backward=True).tolist()
    [[11.0, 22.0, 33.0], [10.0, 20.0, 30.0]]
    """
    sums, pair = np.empty(rows.shape, rows.dtype), np.promote_types(rows.dtype, np.complex64)
    order, even = slice(None, None, -1 if backward else 1), rows.shape[1] // 2 * 2
    np.add.accumulate(rows[order, :even].view(pair), out=sums[order, :even].view(pair))
    np.add.accumulate(rows[order, even:], out=sums[order, even:])
    return sums
