"""Steps where two tiles or two surveys meet or overlap, as when their heights are on different datums."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..messages import Amount, Message
from .standing import Tracks

_SMALLEST = 0.4  # m
_SMALLEST_SEAM = 1.0  # m; levelled benches may differ by less
_NEIGHBOURS = 8
_PLACES = 300


class _Exhaustive:
    """Finds nearest points as scipy's tree does, by measuring to them all. That will do for the tiles of one field."""

    def __init__(self, points: Array) -> None:
        self.points = points

    def query(self, places: Array, count: int = 1) -> tuple[Array, Array]:
        def nearest(place: Array) -> tuple[Array, Array]:
            distances = np.hypot(*(self.points - place).T)
            closest = distances.argmin() if count == 1 else distances.argpartition(count - 1)[:count]
            return distances[closest], np.asarray(closest)

        distances, indexes = zip(*map(nearest, places), strict=True)
        return np.array(distances), np.array(indexes)


def _searchable(points: Array) -> Any:
    try:
        from scipy import spatial
    except Exception:  # a map needs no scipy, and a broken one may raise any error
        return _Exhaustive(points)
    return spatial.cKDTree(points)


def step_between(one: Array, other: Array) -> float:
    """How far the `other` points stand above `one` where the two come near, or 0. Rows are east, north and height.

    At each such place a plane and an offset are fitted to the nearest points of both. Slopes and
    banks give offsets of either sign; two datums give the same one everywhere.
    """
    if min(len(one), len(other)) < _NEIGHBOURS:
        return 0.0
    trees = [_searchable(points[:, :2]) for points in (one, other)]
    probes = other[:: len(other) // 20_000 + 1, :2]
    gap, nearest = trees[0].query(probes)
    close = np.flatnonzero(gap <= min(1.5 * np.quantile(gap, 0.01) + 5, 100))
    close = close[:: len(close) // _PLACES + 1]
    if len(close) < 8:
        return 0.0
    places = (probes[close] + one[nearest[close], :2]) / 2
    around = np.concatenate(
        [points[tree.query(places, _NEIGHBOURS)[1]] for points, tree in zip((one, other), trees, strict=True)], axis=1
    )
    ones = np.ones((*around.shape[:2], 1))
    terms = np.concatenate([ones * np.repeat([[0], [1]], _NEIGHBOURS, 0), ones, around[..., :2] - places[:, None]], 2)
    inverse = np.linalg.inv(terms.swapaxes(1, 2) @ terms + 1e-9 * np.eye(4))
    heights = around[..., 2:] - around[:, :1, 2:]
    fits = inverse @ terms.swapaxes(1, 2) @ heights
    offsets = fits[inverse[:, 0, 0] < 4, 0, 0]  # points on two parallel lines cannot tell a step from a slope
    if len(offsets) < 8:
        return 0.0
    step = float(np.median(offsets))
    # Neighbouring places share their points, and so err together: a few of them prove little on rough ground.
    roughness = np.sqrt(np.mean((heights - terms @ fits) ** 2)) * 12 / np.sqrt(len(offsets))
    return step if abs(step) > max(_SMALLEST, roughness, 2.5 * np.median(np.abs(offsets - step))) else 0.0


def step_warnings(parts: Sequence[tuple[str, Array]]) -> list[str]:
    """A warning for each pair of named sets of points that has a step."""
    return [
        Message(
            "Where {higher} and {lower} meet, their heights differ by a step of {step}, as from two vertical datums. "
            "Pressures beyond it are off by as much: bring both to one datum.",
            higher=other_name if step > 0 else name,
            lower=name if step > 0 else other_name,
            step=Amount(abs(step), "length"),
        )
        for (name, points), (other_name, other) in itertools.combinations(parts, 2)
        if (step := step_between(points, other))
    ]


def seam_in(heights: Array, cell_size: float) -> float:
    """The size of an even step between two rows or columns of cells, right across them, or 0.

    It is where tiles were joined. A bank is wider than one cell and its height varies, and a ditch or a wall has
    another side.
    """
    for cells in (heights, heights.T):
        rises = np.diff(cells[:: len(cells) // 24 + 1])
        steps = rises[:, 1:-1] - (rises[:, :-2] + rises[:, 2:]) / 2
        large = np.flatnonzero((np.abs(steps) > _SMALLEST_SEAM).sum(axis=0) >= max(len(steps) / 2, 8))
        if not len(large):
            continue
        sizes = np.sort(np.nan_to_num(np.abs(steps[:, large])), axis=0)[-len(steps) // 2]
        column = large[sizes.argmax()]
        rows = np.abs(steps[:, column]) > sizes.max() / 2
        line = steps[rows, column]
        step, usual = abs(float(np.median(line))), float(np.nanmedian(np.abs(steps)))
        sharp = np.median(np.abs(rises[rows, column] - rises[rows, column + 2])) < step / 4
        reach = max(round(30 / cell_size), 2)
        near = np.median(np.nan_to_num(rises[:, max(column + 1 - reach, 0) : column + 2 + reach]), axis=0)
        undone = ((near - np.median(near)) * np.sign(np.median(line))).min() < -step / 2
        if sharp and not undone and step > max(8 * usual, 8 * np.median(np.abs(line - np.median(line)))):
            return step
    return 0.0


def step_across(tracks: Tracks, heights: Array, said: Sequence[str]) -> list[str]:
    """A warning if the wheel tracks all jump by the same height along one straight line, in any direction.

    It finds the seam of a mosaic that was reprojected, and of two surveys in one file. `said` may have it already.
    """
    lag, rises = tracks.rises(heights)
    before, rise, after = rises[: -2 * lag], rises[lag:-lag], rises[2 * lag :]
    jumps = rise - (before + after) / 2
    clean = (np.abs(jumps) > _SMALLEST_SEAM) & (np.abs(before - after) < np.abs(jumps) / 4) & (jumps * rise > 0)
    start = np.flatnonzero(clean) + lag
    if len(start) < 4 or any("vertical datums" in warning for warning in said):
        return []
    places = np.column_stack([tracks.east, tracks.north])
    middle, heading, jumps = (
        (places[start] + places[start + lag]) / 2,
        places[start + lag] - places[start],
        jumps[clean],
    )
    middle -= middle.mean(axis=0)
    along, across = np.linalg.svd(middle, full_matrices=False)[2]
    # Whichever way a track crosses the line, the same side must be the higher.
    jumps = jumps * np.sign(heading @ across)
    step, width = float(np.median(jumps)), lag * tracks.spacing
    fitting = (np.abs(jumps - step) < 0.18 * abs(step)) & (np.abs(middle @ across) < width)
    crossed = len(np.unique(tracks.number[start[fitting]]))
    if fitting.mean() < 0.7 or crossed < 3 or np.ptp(middle[fitting] @ along) < max(5 * width, np.abs(places).max()):
        return []
    return [
        Message(
            "The ground has a straight step of about {step} across the field, as where data on two vertical datums were "
            "joined. Pressures beyond it are off by as much.",
            step=Amount(abs(step), "length"),
        )
    ]
