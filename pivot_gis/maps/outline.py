"""A pivot's centre, radius and arc from a digitised outline, and the outline of a known pivot."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Point, Polygon
from shapely.ops import linemerge
from shapely.validation import explain_validity, make_valid

from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message
from ..model.sweep import Arc, Sweep
from ..terrain.frame import WGS84, LocalFrame, Placement, horizontal_crs, to_east_north, transformer
from .zones import polygons_in

_SAMPLES = 96
_CORNERS = range(6, 25)  # fewer might be a square; with more, the edge itself follows the rim
_ENOUGH_CORNERS = 10  # to tell those on the rim from those of a notch
_SMALLEST = 25.0  # m, the radius of a one-span pivot
_REDRAW = "Redraw it, or give the pivot as a point with a radius"


@dataclass(frozen=True)
class Circle:
    """A fitted pivot. `match` is the overlap of fit and outline over their union.

    `corners` counts those of an outline so plain that the circle was drawn through them. `outside` is the area,
    in m², of any part of the outline that lies beyond the fit and is large enough for a pivot.
    """

    x: float
    y: float
    radius: float
    arc: Arc | None
    match: float
    corners: int = 0
    outside: float = 0.0


def sector(radius: float, arc: Arc | None, step: float = 3.0) -> tuple[Array, Array]:
    """East and north of a pivot's outline."""
    sweep = Sweep.over(arc, step)
    east, north = (values[:, 0] for values in to_east_north(sweep.bearing, np.array([radius])))
    return (east, north) if sweep.full else (np.append(east, 0), np.append(north, 0))


def sector_polygon(placement: Placement, radius: float, arc: Arc | None) -> Any:
    """A pivot's outline on a map."""
    return MultiPolygon([Polygon(np.column_stack(placement(*sector(radius, arc))))])


def flat_multipolygon(geometry: Any) -> Any:
    """The outer rings of a geometry's polygons, without Z; None if it has none."""
    parts = [] if geometry is None else polygons_in(geometry)
    return MultiPolygon([Polygon(np.array(part.exterior.coords)[:, :2]) for part in parts]) if parts else None


def polygons_of(geometry: Any) -> list[Any]:
    """A geometry's polygons, mended; or else those that its closed lines enclose."""
    if parts := polygons_in(geometry if geometry.is_valid else make_valid(geometry)):
        return parts
    lines = [np.array(line.coords)[:, :2].tolist() for line in _lines_in(geometry) if line.length]
    rings = [np.array(line.coords) for line in _lines_in(linemerge(lines))] if lines else []
    # A ring that was clicked or walked round may stop a little short, or lack just its last side.
    closed = [
        ring
        for ring in rings
        if len(ring) > 3 and np.hypot(*(ring[0] - ring[-1])) <= max(1.2 * _sides(ring).max(), 0.03 * _sides(ring).sum())
    ]
    parts = [part for ring in closed for part in polygons_in(make_valid(Polygon(ring)))]
    return [part for part in parts if not any(other.area > part.area and other.contains(part) for other in parts)]


def _lines_in(geometry: Any) -> list[Any]:
    if hasattr(geometry, "geoms"):
        return [line for part in geometry.geoms for line in _lines_in(part)]
    return [geometry] if geometry.geom_type in ("LineString", "LinearRing") else []


def _sides(ring: Array) -> Array:
    return np.asarray(np.hypot(*np.diff(ring, axis=0).T))


def main_polygon(geometry: Any) -> Any:
    """The one polygon that an outline amounts to, with slips of the mouse mended."""
    if not np.isfinite(geometry.length):
        raise InputError("the outline's coordinates are no place in its CRS", _REDRAW)
    parts = polygons_of(geometry)
    largest = max(parts, key=lambda part: part.area, default=None)
    if largest is not None and largest.area >= 0.95 * sum(part.area for part in parts) > 0:
        return largest
    if not geometry.is_valid:
        raise InputError(
            Message("the geometry is invalid ({reason})", reason=explain_validity(geometry).partition("[")[0].lower()),
            _REDRAW,
        )
    if parts:
        raise InputError(
            Message("the outline has {count} separate parts", count=len(parts)), "Give each pivot a feature of its own"
        )
    if _lines_in(geometry):
        raise InputError("the line does not close, so it is no outline", _REDRAW)
    raise InputError(Message("a {kind} is neither an outline nor a centre", kind=geometry.geom_type), _REDRAW)


def _lonlat(ring: Array, crs: str) -> tuple[Array, Array]:
    longitude, latitude = transformer(crs, WGS84).transform(*ring[:, :2].T)
    if not (np.abs(latitude).max() < 89 and np.isfinite(longitude).all()):
        raise InputError("the outline's coordinates are no place in its CRS", "Check the file's CRS")
    return longitude, latitude


def frame_of(polygon: Any, crs: str) -> LocalFrame:
    """A frame at a polygon's first corner."""
    longitude, latitude = _lonlat(np.array(polygon.exterior.coords[:2]), crs)
    return LocalFrame(float(longitude[0]), float(latitude[0]))


def to_metres(polygon: Any, crs: str, frame: LocalFrame) -> Array:
    """A polygon's outer ring, east and north in a frame."""
    return np.column_stack(frame.from_lonlat(*_lonlat(np.array(polygon.exterior.coords), crs)))


def rings_in_metres(polygon: Any, crs: str, frame: LocalFrame) -> tuple[Array, ...]:
    """The same, and then its holes."""
    return tuple(to_metres(Polygon(ring), crs, frame) for ring in (polygon.exterior, *polygon.interiors))


def fit_outline(geometry: Any, crs: str) -> Circle:
    """Fit a circle to an outline's curved edge, on the ground. The centre comes back in the outline's CRS."""
    polygon = main_polygon(geometry)
    frame = frame_of(polygon, crs)
    circle = fit_circle(to_metres(polygon, crs, frame))
    x, y = frame.placement(crs)(np.array(circle.x), np.array(circle.y))
    if abs(x) > 180 and horizontal_crs(crs).is_geographic:  # across the antimeridian
        x = x - 360 * np.sign(x)
    return replace(circle, x=float(x), y=float(y))


def left_over(outline: Any, taken: Any) -> list[Any]:
    """The parts of an outline, beyond what is `taken`, that have room for a pivot; largest first."""
    room = max(_SMALLEST, 0.03 * np.sqrt(outline.area))
    parts = [part for part in polygons_in(outline.difference(taken)) if not part.buffer(-room, 2).is_empty]
    # A hair of the rim may still join two of them, or trail from one.
    trimmed = [
        core.buffer(3, 1, join_style=2) for part in parts for core in polygons_in(part.buffer(-3, 1, join_style=2))
    ]
    return sorted((part for part in trimmed if not part.buffer(-room, 2).is_empty), key=lambda part: -part.area)


def fit_circle(ring: Array) -> Circle:
    """The same for a closed ring in metres. A sector's centroid is not its pivot, so only the rim counts."""
    outline = Polygon(ring).buffer(0)
    if outline.area < 0.012 * outline.length**2 or outline.area < 300:
        raise InputError(
            Message(
                "the outline is a sliver ({area} within {edge} of edge)",
                area=Amount(outline.area, "area", 2),
                edge=Amount(outline.length, "distance"),
            ),
            _REDRAW,
        )
    corners = _through_corners(outline)
    if corners and corners.corners < _ENOUGH_CORNERS:
        return corners
    try:
        rim = _along_rim(ring, outline)
    except InputError:
        if corners:
            return corners
        raise
    return corners if corners and rim.arc and not corners.arc else rim  # a long side is no part circle's gap


def _least_squares(points: Array) -> tuple[Array, float]:
    """The circle nearest to points, by Kåsa's method."""
    middle = points.mean(axis=0)
    rim = points - middle
    a, b, c = np.linalg.lstsq(np.column_stack([2 * rim, np.ones(len(rim))]), (rim**2).sum(axis=1), rcond=None)[0]
    return middle + np.array([a, b]), float(np.sqrt(c + a * a + b * b))


def _match(outline: Any, centre: Array, radius: float, arc: Arc | None) -> float:
    fitted = Polygon(np.column_stack(sector(radius, arc)) + centre)
    common = outline.intersection(fitted).area
    return float(common / (outline.area + fitted.area - common))


def _through_corners(outline: Any) -> Circle | None:
    """The circle on whose rim a few corners were clicked, with perhaps one more at its centre; or None."""
    if outline.geom_type != "Polygon":
        return None
    corners = np.array(outline.simplify(0.002 * np.sqrt(outline.area)).exterior.coords)[:-1]
    if len(corners) not in _CORNERS:
        return None
    for apex in (None, *range(len(corners))):
        rim = corners if apex is None else np.delete(corners, apex, axis=0)
        centre, radius = _least_squares(rim)
        miss = np.abs(np.hypot(*(rim - centre).T) / radius - 1)
        if (
            miss.max() > 0.07
            or miss.mean() > 0.035
            or (apex is not None and np.hypot(*(corners[apex] - centre)) > 0.15 * radius)
        ):
            continue
        bearing = np.degrees(np.arctan2(*(rim - centre).T)) % 360
        order = np.argsort(bearing)
        gaps = np.diff(bearing[order], append=bearing[order[0]] + 360)
        mouth = int(gaps.argmax())
        if apex is not None:  # between the apex's neighbours
            ends = {(apex - 1) % len(rim), apex % len(rim)}
            mouth = next((gap for gap in range(len(rim)) if {order[gap], order[(gap + 1) % len(rim)]} == ends), mouth)
        others = np.delete(gaps, mouth)
        whole = apex is None and gaps[mouth] < max(120, min(3 * np.median(others), 165))
        sides = np.sort(gaps)[-4:]
        if whole and sides.sum() > 310 and max(sides[1] - sides[0], sides[3] - sides[2]) < 3:
            return None  # a square or a rectangle, with its corners cut off
        if not whole and (others.max() > 75 or (apex is None and abs(gaps[mouth] - 180) > 20)):
            continue
        start, end = (round(float(bearing[order[index % len(rim)]]), 1) % 360 for index in (mouth + 1, mouth))
        arc = None if whole else Arc(start, end)
        return Circle(float(centre[0]), float(centre[1]), radius, arc, _match(outline, centre, radius, arc), len(rim))
    return None


def rim_circle(ring: Array, corners: Array) -> tuple[Array, float]:
    """The circle that the most of a closed ring follows, whatever lies outside it, fitted to the `corners` near it."""
    band = 0.015 * np.sqrt(Polygon(ring).area)
    centre, radius = _likeliest_circle(_resample(ring, 240), band, (3, 4, 6, 8, 12, 24, 40), 0)
    for _ in range(3):
        rim = corners[np.abs(np.hypot(*(corners - centre).T) - radius) < 2 * band]
        centre, radius = _least_squares(rim) if len(rim) >= 5 else (centre, radius)
    return centre, radius


def _along_rim(ring: Array, outline: Any) -> Circle:
    band = 0.035 * np.sqrt(outline.area)
    centre, radius = _likeliest_circle(_resample(ring, _SAMPLES), band)
    for _ in range(4):
        miss = np.abs(np.hypot(*(ring[:-1] - centre).T) - radius)
        near = miss[miss < 2 * band]
        # A carefully drawn rim earns a narrow band, which keeps out the corners of a notch.
        rim = ring[:-1][miss < np.clip(4 * np.median(near) if len(near) else 0, band / 8, 2 * band)]
        if len(rim) < 5:
            raise InputError("the outline is not a circle or a sector: it has no curved edge", _REDRAW)
        centre, radius = _least_squares(rim)

    east, north = (_resample(ring, 1440) - centre).T
    reach, bearing = np.hypot(east, north) / radius, np.degrees(np.arctan2(east, north)) % 360
    arc = _arc(reach, bearing) if reach.min() < 0.5 or not outline.contains(Point(centre)) else None
    match = _match(outline, centre, radius, arc)
    on_rim = np.radians(arc.width if arc else 360) * radius * len(reach) / outline.length
    if match < 0.8 or (np.abs(reach - 1) < 0.06).sum() < 0.7 * on_rim:
        raise InputError(
            Message(
                "the outline is not a circle or a sector (the best one matches {share} of it, with a poor rim)",
                share=Amount(match, "share"),
            ),
            _REDRAW,
        )
    beyond = left_over(outline, Point(centre).buffer(1.03 * radius)) if reach.max() > 1.1 else []
    return Circle(float(centre[0]), float(centre[1]), radius, arc, match, outside=sum(part.area for part in beyond))


def _resample(ring: Array, count: int) -> Array:
    """Evenly spaced points on a closed ring."""
    along = np.append(0, np.cumsum(_sides(ring)))
    places = np.linspace(0, along[-1], count, endpoint=False)
    return np.column_stack([np.interp(places, along, axis) for axis in ring.T])


def _likeliest_circle(
    points: Array, band: float, shares: tuple[int, ...] = (3, 4, 6, 8, 12), penalty: float = 1
) -> tuple[Array, float]:
    """Of the circles through three points of the edge, the one that most of the edge follows and little lies outside.

    The three lie one of these `shares` of the edge apart. `penalty` is the cost of a point outside.
    """
    z = points[:, 0] + 1j * points[:, 1]
    strides = [len(points) // share for share in shares]
    first = np.tile(z, len(strides))
    u, v = (np.concatenate([np.roll(z, -times * stride) for stride in strides]) - first for times in (1, 2))
    with np.errstate(all="ignore"):
        offset = (np.abs(u) ** 2 * v - np.abs(v) ** 2 * u) / (u.conj() * v - u * v.conj())
        centre, radius = first + offset, np.abs(offset)
        miss = (np.abs(z - centre[:, None]) - radius[:, None]) / band
        score = np.maximum(1 - miss**2, 0).sum(axis=1) - penalty * (miss > 2).sum(axis=1)
    plausible = radius < 1.2 * np.abs(z - z[:, None]).max()  # a straight edge follows a huge circle
    best = np.where(plausible, score, -np.inf).argmax()
    return np.array([centre[best].real, centre[best].imag]), float(radius[best])


def _arc(reach: Array, bearing: Array) -> Arc | None:
    """All but the widest gap in the bearings of the outer edge."""
    outer = np.sort(bearing[reach > 0.88])
    gaps = np.diff(outer, append=outer[0] + 360)
    widest = int(gaps.argmax())
    if gaps[widest] < 5:
        return None
    return Arc(round(float(outer[(widest + 1) % len(outer)]), 1) % 360, round(float(outer[widest]), 1) % 360)
