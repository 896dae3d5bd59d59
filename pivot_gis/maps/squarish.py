"""Telling the outline of a corner machine, a square with rounded corners, from a circle's."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import Point, Polygon

from ..arrays import Array
from ..terrain.frame import WGS84, LocalFrame, transformer
from .outline import frame_of, main_polygon, to_metres

_FILLED = (0.86, 0.993)  # of the rectangle round it; a circle fills 0.785 and an octagon 0.828
_LONGEST = 1.15  # that rectangle's long side over its short one
_FEWEST_CORNERS = 10  # fewer may be a circle that was clicked in haste, or a field with its corners cut off
_SMALLEST = 100.0  # m from the centre to a side


@dataclass(frozen=True, eq=False)
class Squarish:
    """An outline's centre in its CRS, and its `ring` as rows of east and north from there.

    `nearest` and `farthest` are the distances from the centre to the ring.
    """

    x: float
    y: float
    ring: Array
    nearest: float
    farthest: float
    area: float


def squarish(geometry: Any, crs: str) -> Squarish | None:
    """The outline's measures, if it is nearly a square whose corners are rounded."""
    polygon = main_polygon(geometry)
    if _is_round(polygon):
        return None
    frame = frame_of(polygon, crs)
    ring = to_metres(polygon, crs, frame)
    turned = (ring @ [1, 1j])[:, None] * np.exp(1j * np.radians(np.arange(0, 90, 0.5)))
    low, high = (np.array([end(turned.real, axis=0), end(turned.imag, axis=0)]) for end in (np.min, np.max))
    best = int((high - low).prod(axis=0).argmin())
    sides, outline = (high - low)[:, best], Polygon(ring)
    if (
        sides.min() < max(2 * _SMALLEST, sides.max() / _LONGEST)
        or not _FILLED[0] < outline.area / sides.prod() < _FILLED[1]
        or len(outline.simplify(0.002 * sides.min()).exterior.coords) <= _FEWEST_CORNERS
    ):
        return None
    middle = complex(*(high + low)[:, best] / 2) * np.exp(-1j * np.radians(best / 2))
    nearest = outline.exterior.distance(Point(middle.real, middle.imag))
    if nearest < 0.45 * sides.min():
        return None
    longitude, latitude = map(float, frame.placement(WGS84)(np.array(middle.real), np.array(middle.imag)))
    centred = LocalFrame((longitude + 180) % 360 - 180, latitude)
    ring = to_metres(polygon, crs, centred)
    x, y = transformer(WGS84, crs).transform(centred.longitude, latitude)
    return Squarish(x, y, ring, nearest, float(np.hypot(*ring.T).max()), outline.area)


def _is_round(polygon: Any) -> bool:
    """Whether it is plainly a circle, in any CRS. This is all that an ordinary outline costs."""
    ring = np.array(polygon.exterior.coords)[:, :2]
    half = np.ptp(ring, axis=0) / 2
    radius = np.hypot(*((ring - ring.min(axis=0)) / half - 1).T)
    return bool(np.ptp(radius) < 0.06 and abs(polygon.area / half.prod() - np.pi) < 0.08)
