"""The ring of the field that each catch can stands for."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

_ALIKE = 0.12  # by which two gaps may differ, and be one spacing
_RUN = 3  # equal gaps that make a spacing


def ring_areas(distance: Array) -> Array:
    """Each can's ring, in m² per radian. Cans at one distance share it.

    A ring reaches halfway to the next can. With even spacing its area goes with the distance, as Heermann and Hein take it.
    A gap of whole spacings is of cans that were lost, and their rings go to no other.

    >>> ring_areas(np.array([10.0, 20, 30, 40, 60])).tolist()
    [100.0, 200.0, 300.0, 400.0, 600.0]
    >>> ring_areas(np.array([4.0, 12, 20, 28, 33, 35, 37, 39])).tolist()
    [32.0, 96.0, 160.0, 224.0, 66.0, 70.0, 74.0, 78.0]
    """
    places, which, counts = np.unique(distance.round(3), return_inverse=True, return_counts=True)
    if len(places) < 2:
        return distance.astype(float)
    gaps = np.diff(places)
    inner, outer = _spacings(gaps)
    # How far the can inside each gap reaches out, and the one outside it reaches in.
    outward, inward = gaps * inner / (inner + outer), gaps * outer / (inner + outer)
    for spacing in (np.minimum(inner, outer), np.maximum(inner, outer)):
        is_whole = (np.abs(gaps / spacing - (lost := np.round(gaps / spacing))) <= _ALIKE) & (lost >= 1)
        outward[is_whole] = inward[is_whole] = spacing[is_whole] / 2
    before, after = np.append(outward[0], inward), np.append(outward, inward[-1])
    if np.ptp(halves := np.append(before, after)) <= 2 * _ALIKE * np.median(halves):
        before = after = np.full(len(places), np.median(halves))
    return np.asarray(((before + after) / counts)[which] * np.maximum(distance + (after - before)[which] / 2, 0))


def _spacings(gaps: Array) -> tuple[Array, Array]:
    """For each gap, the spacing that holds inside it and outside it; its own where the cans follow none."""
    usual = float(np.quantile(gaps, 0.5, method="lower"))
    runs = np.split(np.arange(len(gaps)), np.flatnonzero(np.abs(np.diff(gaps)) > _ALIKE * gaps[1:]) + 1)
    regular = np.concatenate([run for run in runs if len(run) >= _RUN] or [np.empty(0, int)])
    if np.mean(np.abs(gaps / usual - 1) <= _ALIKE) >= 0.5 and not len(regular):
        return np.full(len(gaps), usual), np.full(len(gaps), usual)
    if not len(regular):
        return gaps, gaps
    index = np.arange(len(gaps))
    sides = (np.searchsorted(regular, index, "right") - 1, np.searchsorted(regular, index))
    inner, outer = (gaps[regular[side.clip(0, len(regular) - 1)]] for side in sides)
    return inner, outer
