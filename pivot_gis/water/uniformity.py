"""Uniformity of depths or flows. `weight` is the area that each value stands for."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

_BINS = 4096


def weighted_mean(values: Array, weight: Array) -> float:
    """Σ w d / Σ w."""
    return float((values * weight).sum() / weight.sum())


def heermann_hein(values: Array, weight: Array) -> float:
    """CU as a fraction: 1 − Σ w |d − d̄| / Σ w d (Heermann & Hein 1968). It is 0 if all is dry.

    >>> round(heermann_hein(np.array([4.0, 6.0]), np.array([1.0, 3.0])), 4)
    0.8636
    """
    total = float((values * weight).sum())
    if total <= 0:
        return 0.0
    deviation = np.subtract(values, total / weight.sum(), dtype=float)
    np.abs(deviation, out=deviation)
    deviation *= weight
    return 1 - float(deviation.sum()) / total


def low_quarter(values: Array, weight: Array) -> float:
    """DU as a fraction: the mean of the driest quarter of the area over the mean of all.

    The value on the quarter's boundary is split.

    >>> round(low_quarter(np.array([2.0, 4.0, 6.0]), np.array([1.0, 3.0, 4.0])), 4)
    0.6316
    """
    mean = weighted_mean(values, weight)
    if mean <= 0:
        return 0.0
    values, weight = values.ravel(), weight.ravel()
    quarter = weight.sum() / 4
    # Sorting a whole map is slow, so bins find the boundary, and only the bin that holds it is
    # sorted. No value of the driest quarter exceeds 4/3 of the mean.
    bins = np.minimum(values * (0.7 * _BINS / mean), _BINS).astype(np.intp)
    filled = np.cumsum(np.bincount(bins, weight))
    boundary = int(np.searchsorted(filled, quarter))
    drier, edge = bins < boundary, np.flatnonzero(bins == boundary)
    edge = edge[np.argsort(values[edge])]
    left = quarter - (filled[boundary - 1] if boundary else 0.0)
    taken = np.diff(np.minimum(np.cumsum(weight[edge]), left), prepend=0)
    return float(((values[drier] * weight[drier]).sum() + (values[edge] * taken).sum()) / quarter / mean)
