"""Parting an outline that holds several pivots: a feature of several parts, or circles that were dissolved into one."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import Point, Polygon
from shapely.ops import unary_union

from ..errors import InputError
from .outline import fit_circle, frame_of, left_over, polygons_of, resample, rim_circle, to_metres

_MOST = 12  # pivots in one polygon


def separate_pivots(geometry: Any, crs: str) -> list[Any]:
    """An outline for each pivot in a geometry, largest first; or just the geometry, if it holds no more than one."""
    parts = polygons_of(geometry)
    if not parts or (len(parts) == 1 and not _is_waisted(parts[0])):
        return [geometry]
    try:
        frame = frame_of(parts[0], crs)
        local = [Polygon(to_metres(part, crs, frame)).buffer(0) for part in parts]
    except InputError:
        return [geometry]  # its row will say why
    pieces = sorted((piece for part in local for piece in _pivots_in(part)), key=lambda piece: -piece.area)
    if len(pieces) < 2:
        return [geometry]
    # What is no pivot gets a row too, which will fail and say so.
    pieces += left_over(unary_union(local), unary_union(pieces))
    place = frame.placement(crs)
    return [Polygon(np.column_stack(place(*np.array(piece.exterior.coords).T))) for piece in pieces]


def _is_waisted(polygon: Any) -> bool:
    """Whether the edge falls well inside the hull somewhere. This is all that an ordinary outline costs."""
    hull = polygon.convex_hull
    return bool(polygon.area < 0.997 * hull.area and not polygon.contains(hull.buffer(-0.02 * np.sqrt(hull.area), 1)))


def _pivots_in(polygon: Any) -> list[Any]:
    """The part within the circle that most of the edge follows, then the same for the edge that remains."""
    pieces: list[Any] = []
    rest = left_over(polygon, Polygon())
    while rest and len(pieces) < _MOST:
        lobe = rest.pop(0)
        edge = resample(np.array(lobe.exterior.coords), 240)
        centre, radius = rim_circle(edge, np.array(lobe.exterior.coords)[:-1])
        piece = max(polygons_of(polygon.intersection(Point(centre).buffer(1.01 * radius, 32))), key=_area, default=None)
        if piece is not None and piece.intersection(lobe).area > 0.05 * lobe.area and _is_pivot(piece):
            pieces.append(piece)
            rest += left_over(lobe, piece)
    return pieces if len(pieces) > 1 else [polygon] * (bool(left_over(polygon, Polygon())) and _is_pivot(polygon))


def _area(polygon: Any) -> float:
    return float(polygon.area)


def _is_pivot(polygon: Any) -> bool:
    try:
        fit_circle(np.array(polygons_of(polygon)[0].exterior.coords))
    except InputError:
        return False
    return True
