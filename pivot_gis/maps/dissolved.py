"""Parting an outline that holds several pivots: a feature of several parts, or circles that were dissolved into one."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import Point, Polygon
from shapely.ops import unary_union

from ..errors import InputError
from .outline import Circle, fit_circle, frame_of, left_over, polygons_of, rim_circle, to_metres
from .zones import polygons_in

_OWN_RIM = np.radians(140)
_MOST = 12  # pivots in one polygon


def separate_pivots(geometry: Any, crs: str) -> list[Any]:
    """An outline for each pivot in a geometry, largest first; or just the geometry, if it holds no more than one."""
    try:
        return _separate(geometry, crs)
    except Exception:  # shapely's errors differ by release; the row is left whole, to fail alone and say why
        return [geometry]


def _separate(geometry: Any, crs: str) -> list[Any]:
    parts = polygons_of(geometry)
    if not parts or (len(parts) == 1 and not _is_waisted(parts[0])):
        return [geometry]
    frame = frame_of(parts[0], crs)
    local = [Polygon(to_metres(part, crs, frame)).buffer(0) for part in parts]
    pieces = sorted((piece for part in local for piece in _pivots_in(part)), key=lambda piece: -piece.area)
    if len(pieces) < 2:
        return [geometry]
    # What is no pivot gets a row too, which will fail and say so.
    pieces += left_over(unary_union(local), unary_union(pieces).buffer(0.04 * np.sqrt(pieces[0].area / np.pi)))
    place = frame.placement(crs)
    return [Polygon(np.column_stack(place(*np.array(piece.exterior.coords).T))) for piece in pieces]


def _is_waisted(polygon: Any) -> bool:
    """Whether the edge falls well inside the hull somewhere. This is all that an ordinary outline costs."""
    hull = polygon.convex_hull
    return bool(polygon.area < 0.997 * hull.area and not polygon.contains(hull.buffer(-0.02 * np.sqrt(hull.area), 1)))


def _pivots_in(polygon: Any) -> list[Any]:
    """The part within the circle that most of the edge follows, then the same for the edge that remains."""
    pieces: list[Any] = []
    lobes = left_over(polygon, Polygon())
    whole, edge = [polygon] * bool(lobes), polygon.boundary
    corners = np.array([point for part in polygons_in(polygon) for point in part.exterior.coords[:-1]])
    while lobes and len(pieces) < _MOST:
        lobe = lobes.pop(0)
        centre, radius = rim_circle(np.array(lobe.exterior.coords), corners)
        inner, disc, outer = (Point(centre).buffer(share * radius, 32) for share in (0.96, 1.002, 1.04))
        piece = max(polygons_in(polygon.intersection(disc)), key=lambda part: part.area, default=None)
        if piece is None or edge.intersection(outer.difference(inner)).length < _OWN_RIM * radius:
            continue  # a bulge or a corner, with no rim of its own
        if piece.intersection(lobe).area > 0.25 * piece.area and _fit(piece):
            pieces.append(piece)
            lobes += left_over(lobe, outer)
            edge = edge.difference(outer)
    if len(pieces) < 2:
        return list(filter(_fit, whole))
    return [_without_neighbours(piece, [other for other in pieces if other is not piece]) for piece in pieces]


def _without_neighbours(piece: Any, others: list[Any]) -> Any:
    """A part circle without the whole ones beside it, which fill a part of its gap."""
    whole = [other for other in others if (circle := _fit(other)) and not circle.arc]
    if (circle := _fit(piece)) and circle.arc and whole:
        own = left_over(piece, unary_union(whole))
        return own[0] if own and _fit(own[0]) else piece
    return piece


def _fit(polygon: Any) -> Circle | None:
    try:
        return fit_circle(np.array(polygons_of(polygon)[0].exterior.coords))
    except InputError:
        return None
