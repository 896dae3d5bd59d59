"""Connected stretches of the field that are short of pressure."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Polygon
from shapely.ops import unary_union
from shapely.validation import make_valid

from ..arrays import Array, place_of_most
from ..model.turn import NEGLIGIBLE_DEFICIT, Operation
from ..terrain.frame import Placement
from .contours import to_map, trace


@dataclass(frozen=True, eq=False)
class Zone:
    """One zone, in SI. `cells` marks it on the shortfall array, and `row`, `column` is its worst place.

    `has_gun` says that it takes in the ground that the end gun waters, and `only_gun` that it is nothing else.
    """

    cells: Array
    area: float
    start: float
    end: float
    first_span: int
    last_span: int
    row: int
    column: int
    max_deficit: float
    has_gun: bool = False
    only_gun: bool = False


def find_zones(operation: Operation, threshold: Array | float = NEGLIGIBLE_DEFICIT) -> list[Zone]:
    """The zones where the shortfall passes a threshold, worst first. A zone may run through north."""
    shortfall, sweep = operation.shortfall, operation.sweep
    zones = []
    for cells in patches((shortfall.head > threshold) & (shortfall.area > 0), sweep.full):
        rows, columns = box = _box(cells)
        head = np.where(cells[box], shortfall.head[box], -np.inf)
        row, column = place_of_most(head)
        first, last = operation.machine.lateral.span_at(shortfall.at[[columns.start, columns.stop - 1]]).tolist()
        start, end = sweep.runs(cells.max(axis=1))[0]
        area, worst = float(shortfall.area[box].sum(where=cells[box])), float(head[row, column])
        by_gun = (shortfall.distance[[columns.stop - 1, columns.start]] > operation.machine.lateral.length).tolist()
        zones.append(
            Zone(cells, area, start, end, first, last, row + rows.start, column + columns.start, worst, *by_gun)
        )
    return sorted(zones, key=lambda zone: -zone.max_deficit)


def patches(cells: Array, wraps: bool) -> Iterator[Array]:
    """Each patch of true cells that join by their sides. If the array `wraps`, its last row lies beside its first.

    Runs along the rows are joined, not cells, which is quick enough to do without scipy and its slow import.
    """
    cells = np.ascontiguousarray(cells)
    edges = np.diff(cells, axis=1, prepend=False, append=False)
    opens = edges[:, :-1] & cells
    starts, ends = np.flatnonzero(opens), np.flatnonzero(edges[:, 1:] & cells)
    meets = cells & np.roll(cells, -1, axis=0) & (opens | np.roll(opens, -1, axis=0))
    here = np.flatnonzero(meets if wraps else meets[:-1])
    leader = [*range(len(starts))]

    def first_of(run: int) -> int:
        while leader[run] != run:
            leader[run] = leader[leader[run]]
            run = leader[run]
        return run

    for pair in np.searchsorted(ends, np.column_stack([here, (here + cells.shape[1]) % cells.size])).tolist():
        one, other = sorted(map(first_of, pair))
        leader[other] = one
    labels, firsts = np.full(cells.shape, -1, np.int32), [*map(first_of, range(len(starts)))]
    labels[cells] = np.repeat(np.array(firsts, np.int32), ends - starts + 1)
    return (labels == label for label in sorted({*firsts}))


def _box(cells: Array, margin: int = 0) -> tuple[slice, slice]:
    rows, columns = (np.flatnonzero(cells.any(axis=axis)).tolist() for axis in (1, 0))
    return np.s_[
        max(rows[0] - margin, 0) : rows[-1] + 1 + margin, max(columns[0] - margin, 0) : columns[-1] + 1 + margin
    ]


def zone_outline(
    operation: Operation, zone: Zone, placement: Placement, threshold: Array | float = NEGLIGIBLE_DEFICIT
) -> Any:
    """A zone as a valid multipolygon in map coordinates."""
    shortfall, sweep = operation.shortfall, operation.sweep
    cells = sweep.close(zone.cells)
    box = _box(cells, 1)
    excess = sweep.close(shortfall.head - threshold)[box]
    excess = np.where(cells[box], excess, np.minimum(excess, -1e-9))
    polygons = []
    for points, offsets in zip(
        *trace(sweep.closed[box[0]], shortfall.distance[box[1]], excess).filled(0, 1e9), strict=True
    ):
        shell, *holes = np.split(to_map(points, placement, operation.machine.corner), offsets[1:-1])
        polygon = Polygon(shell, holes)
        polygons += polygons_in(polygon if polygon.is_valid else make_valid(polygon))
    return MultiPolygon(polygons_in(unary_union(polygons)) if len(polygons) > 1 else polygons)


def polygons_in(geometry: Any) -> list[Any]:
    """Every polygon in a geometry of any type."""
    if hasattr(geometry, "geoms"):
        return [polygon for part in geometry.geoms for polygon in polygons_in(part)]
    return [geometry] if geometry.geom_type == "Polygon" and not geometry.is_empty else []
