"""A pivot's centre, radius and arc from a digitised outline, and the outline of a known pivot."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Point, Polygon
from shapely.validation import explain_validity, make_valid

from ..arrays import Array
from ..errors import InputError
from ..model.sweep import Arc, Sweep
from ..terrain.frame import WGS84, LocalFrame, Placement, to_east_north, transformer
from .zones import polygons_in

_SAMPLES = 96
_REDRAW = "Redraw it, or give the pivot as a point with a radius"


@dataclass(frozen=True)
class Circle:
    """A fitted pivot. `match` is the overlap of fit and outline over their union."""

    x: float
    y: float
    radius: float
    arc: Arc | None
    match: float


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


def main_polygon(geometry: Any) -> Any:
    """The one polygon that an outline amounts to, with slips of the mouse mended."""
    parts = polygons_in(geometry if geometry.is_valid else make_valid(geometry))
    largest = max(parts, key=lambda part: part.area, default=None)
    if largest is not None and largest.area >= 0.95 * sum(part.area for part in parts) > 0:
        return largest
    if not geometry.is_valid:
        raise InputError(f"the geometry is invalid ({explain_validity(geometry).partition('[')[0].lower()})", _REDRAW)
    if parts:
        raise InputError(f"the outline has {len(parts)} separate parts", "Give each pivot a feature of its own")
    raise InputError(f"a {geometry.geom_type} is neither an outline nor a centre", _REDRAW)


def fit_outline(geometry: Any, crs: str) -> Circle:
    """Fit a circle to an outline's curved edge, on the ground. The centre comes back in the outline's CRS."""
    ring = np.array(main_polygon(geometry).exterior.coords)[:, :2]
    longitude, latitude = transformer(crs, WGS84).transform(*ring.T)
    if not (np.abs(latitude).max() < 89 and np.isfinite(longitude).all()):
        raise InputError("the outline's coordinates are no place in its CRS", "Check the inventory's CRS")
    frame = LocalFrame(float(longitude[0]), float(latitude[0]))
    circle = fit_circle(np.column_stack(frame.from_lonlat(longitude, latitude)))
    x, y = frame.placement(crs)(np.array(circle.x), np.array(circle.y))
    return Circle(float(x), float(y), circle.radius, circle.arc, circle.match)


def fit_circle(ring: Array) -> Circle:
    """The same for a closed ring in metres. A sector's centroid is not its pivot, so only the rim counts."""
    outline = Polygon(ring).buffer(0)
    if outline.area < 0.012 * outline.length**2 or outline.area < 300:
        raise InputError(
            f"the outline is a sliver ({outline.area:.0f} m² within {outline.length:.0f} m of edge)", _REDRAW
        )
    band = 0.035 * np.sqrt(outline.area)
    centre, radius = _likeliest_circle(_resample(ring, _SAMPLES), band)
    for _ in range(4):
        miss = np.abs(np.hypot(*(ring[:-1] - centre).T) - radius)
        near = miss[miss < 2 * band]
        # A carefully drawn rim earns a narrow band, which keeps out the corners of a notch.
        rim = ring[:-1][miss < np.clip(4 * np.median(near) if len(near) else 0, band / 8, 2 * band)] - centre
        if len(rim) < 5:
            raise InputError("the outline is not a circle or a sector: it has no curved edge", _REDRAW)
        a, b, c = np.linalg.lstsq(np.column_stack([2 * rim, np.ones(len(rim))]), (rim**2).sum(axis=1), rcond=None)[0]
        centre, radius = centre + np.array([a, b]), float(np.sqrt(c + a * a + b * b))

    east, north = (_resample(ring, 1440) - centre).T
    reach, bearing = np.hypot(east, north) / radius, np.degrees(np.arctan2(east, north)) % 360
    arc = _arc(reach, bearing) if reach.min() < 0.5 or not outline.contains(Point(centre)) else None
    fitted = Polygon(np.column_stack(sector(radius, arc)) + centre)
    common = outline.intersection(fitted).area
    match = common / (outline.area + fitted.area - common)
    on_rim = np.radians(arc.width if arc else 360) * radius * len(reach) / outline.length
    if match < 0.8 or (np.abs(reach - 1) < 0.06).sum() < 0.7 * on_rim:
        raise InputError(
            f"the outline is not a circle or a sector (the best one matches {match:.0%} of it, with a poor rim)",
            _REDRAW,
        )
    return Circle(float(centre[0]), float(centre[1]), radius, arc, float(match))


def _resample(ring: Array, count: int) -> Array:
    along = np.append(0, np.cumsum(np.hypot(*np.diff(ring, axis=0).T)))
    places = np.linspace(0, along[-1], count, endpoint=False)
    return np.column_stack([np.interp(places, along, axis) for axis in ring.T])


def _likeliest_circle(points: Array, band: float) -> tuple[Array, float]:
    """Of the circles through three points of the edge, the one that most of the edge follows and little lies outside."""
    z = points[:, 0] + 1j * points[:, 1]
    strides = [_SAMPLES // parts for parts in (3, 4, 6, 8, 12)]
    first = np.tile(z, len(strides))
    u, v = (np.concatenate([np.roll(z, -times * stride) for stride in strides]) - first for times in (1, 2))
    with np.errstate(all="ignore"):
        offset = (np.abs(u) ** 2 * v - np.abs(v) ** 2 * u) / (u.conj() * v - u * v.conj())
        centre, radius = first + offset, np.abs(offset)
        miss = (np.abs(z - centre[:, None]) - radius[:, None]) / band
        score = np.maximum(1 - miss**2, 0).sum(axis=1) - (miss > 2).sum(axis=1)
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
