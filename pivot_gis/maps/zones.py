"""Connected stretches of the field that are short of pressure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage
from shapely.geometry import MultiPolygon, Polygon
from shapely.ops import unary_union
from shapely.validation import make_valid

from ..arrays import Array
from ..model.turn import NEGLIGIBLE_DEFICIT, Operation
from ..terrain.frame import Placement
from .contours import to_map, trace


@dataclass(frozen=True, eq=False)
class Zone:
    """One zone, in SI. `cells` marks it on the shortfall array, and `row`, `column` is its worst place."""

    cells: Array
    area: float
    start: float
    end: float
    first_span: int
    last_span: int
    row: int
    column: int
    max_deficit: float


def find_zones(operation: Operation, threshold: Array | float = NEGLIGIBLE_DEFICIT) -> list[Zone]:
    """The zones where the shortfall passes a threshold, worst first. A zone may run through north."""
    shortfall, sweep = operation.shortfall, operation.sweep
    labels, _ = ndimage.label((shortfall.head > threshold) & (shortfall.area > 0))
    if sweep.full:
        while (seam := (labels[0] > 0) & (labels[-1] > 0) & (labels[0] != labels[-1])).any():
            labels[labels == labels[-1, seam.argmax()]] = labels[0, seam.argmax()]
    zones = []
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if box is None:
            continue
        cells = np.zeros(labels.shape, bool)
        cells[box] = inside = labels[box] == label
        head = np.where(inside, shortfall.head[box], -np.inf)
        row, column = np.unravel_index(head.argmax(), head.shape)
        first, last = operation.machine.lateral.span_at(shortfall.at[[box[1].start, box[1].stop - 1]]).tolist()
        start, end = sweep.runs(cells.max(axis=1))[0]
        area, worst = float(shortfall.area[box][inside].sum()), float(head[row, column])
        zones.append(
            Zone(cells, area, start, end, first, last, int(row + box[0].start), int(column + box[1].start), worst)
        )
    return sorted(zones, key=lambda zone: -zone.max_deficit)


def zone_outline(
    operation: Operation, zone: Zone, placement: Placement, threshold: Array | float = NEGLIGIBLE_DEFICIT
) -> Any:
    """A zone as a valid multipolygon in map coordinates."""
    shortfall, sweep = operation.shortfall, operation.sweep
    cells = sweep.close(zone.cells)
    rows, columns = (np.flatnonzero(cells.any(axis=axis)) for axis in (1, 0))
    box = slice(max(rows[0] - 1, 0), rows[-1] + 2), slice(max(columns[0] - 1, 0), columns[-1] + 2)
    excess = sweep.close(shortfall.head - threshold)[box]
    excess = np.where(cells[box], excess, np.minimum(excess, -1e-9))
    polygons = []
    for points, offsets in zip(
        *trace(sweep.closed[box[0]], shortfall.distance[box[1]], excess).filled(0, 1e9), strict=True
    ):
        shell, *holes = np.split(to_map(points, placement), offsets[1:-1])
        polygon = Polygon(shell, holes)
        polygons += polygons_in(polygon if polygon.is_valid else make_valid(polygon))
    return MultiPolygon(polygons_in(unary_union(polygons)) if len(polygons) > 1 else polygons)


def polygons_in(geometry: Any) -> list[Any]:
    """Every polygon in a geometry of any type."""
    if hasattr(geometry, "geoms"):
        return [polygon for part in geometry.geoms for polygon in polygons_in(part)]
    return [geometry] if geometry.geom_type == "Polygon" and not geometry.is_empty else []
