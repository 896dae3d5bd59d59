"""Uniformity of depths or flows. `weight` is the area that each value stands for."""

from __future__ import annotations

import bisect

import numpy as np

from ..arrays import Array
from ..messages import Message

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


def coefficient_of_variation(values: Array, sample: bool = True) -> float:
    """The standard deviation over the mean, of a `sample` or of the whole population."""
    return float(np.std(values, ddof=int(sample)) / np.mean(values)) if np.any(values) else 1.0


def low_quarter_of_count(values: Array) -> float:
    """The mean of the lowest quarter of the emitters, rounded up to whole ones, over the mean of all.

    >>> round(100 * low_quarter_of_count(np.array([1.413, 1.129, 0.754, 0.752, 0.643, 1.114])), 1)
    72.1
    """
    return float(np.sort(values)[: -(-len(values) // 4)].mean() / values.mean()) if values.any() else 0.0


def with_manufacturing(flows: Array, manufacturing_cv: float) -> tuple[float, float]:
    """Low-quarter and statistical uniformity of computed flows, with the emitters' own variation added.

    The first is Keller and Karmeli's, times 1 − 1.27 CV for one emitter to a plant. The second is
    1 − √(CV² hydraulic + CV² manufacturing).
    """
    statistical = 1 - float(np.hypot(coefficient_of_variation(flows, sample=False), manufacturing_cv))
    return low_quarter_of_count(flows) * max(1 - 1.27 * manufacturing_cv, 0), max(statistical, 0)


def pivot_rating(cu: float) -> Message:
    """The class of a pivot's CU, as Barbosa (2016) quotes NBR 14244."""
    classes = (Message("poor"), Message("fair"), Message("good"), Message("very good"))
    return classes[bisect.bisect_right((0.80, 0.85, 0.90), round(cu, 4))]


def statistical_rating(uniformity: float) -> Message:
    """The class of a drip system's statistical or low-quarter uniformity."""
    classes = (Message("unacceptable"), Message("poor"), Message("fair"), Message("good"), Message("excellent"))
    return classes[bisect.bisect_left((0.6, 0.7, 0.8, 0.9), round(uniformity, 4))]


def manufacturing_classes(cv: float) -> tuple[Message, Message]:
    """The class of a manufacturing CV by the ASAE's limits, and by Solomon's."""
    classes = (Message("excellent"), Message("average"), Message("marginal"), Message("poor"), Message("unacceptable"))
    asae, solomon = (
        bisect.bisect_left(edges, round(cv, 6)) for edges in ((0.05, 0.07, 0.11, 0.15), (0.03, 0.07, 0.10, 0.14))
    )
    return classes[asae], classes[solomon]
