"""How far a corner arm can open at each bearing, with all its pipe inside the field's boundary.

Points are complex numbers, north + i × east, so that their angle is their bearing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from shapely.geometry import LineString, Point, Polygon

from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message
from ..model.corner import ArmPath, Corner
from ..model.machine import Machine, Site
from ..model.sweep import Arc, Sweep, three_turns
from ..terrain.frame import WGS84, LocalFrame
from .outline import sector
from .zones import polygons_in

_STEP = 0.25  # degrees, of bearing and of the arm's angle
_EASING = 2  # steps either way, over which the arm starts and stops
_LASTING = 6  # steps either way for which room must last, or an end gun would start only to stop
_DRAWING = 0.5  # m by which the last tower's track may cross a boundary that was drawn along it
_MOST_POINTS = 4_000  # of one ring of a boundary
_PAIRS = 1_000_000  # of a point and an edge, measured at once
_TOP_SPEED = 1.55  # of the arm's tower, over the last tower's
_LEAST_TOP_SPEED = 1.25  # over its own with the arm straight, so that a short machine's arm can swing too


def guided(corner: Corner, arc: Arc | None) -> Corner:
    """With the path on which the arm is as straight as the boundary and its tower's speed allow."""
    sweep = Sweep.over(arc, _STEP)
    starts, ends = _edges(_field(corner, sweep, arc))
    least, most = _free_angles(corner, sweep, starts, ends)
    angle = _within_speed(corner, sweep, least)
    angle = _filtered(angle, sweep, _EASING, np.max, np.mean)  # smoother, and nowhere less folded
    if (stuck := angle > most + _STEP).any():
        raise InputError(
            Message(
                "at {azimuths} the arm cannot stay inside the boundary, however it is folded up to {fold}",
                azimuths=sweep.describe(stuck, 4),
                fold=Amount(corner.fold, "angle"),
            ),
            "Check the boundary and the arm's lengths; a part circle must stop short of a fence that the arm would cross",
        )
    rate = np.gradient(angle, sweep.bearing)
    bearing, radius = replace(corner, path=ArmPath(sweep, angle, rate, rate)).place(
        sweep.bearing, corner.hinge + corner.length
    )
    tips = radius * np.exp(1j * np.radians(bearing))
    room = np.concatenate([gaps.min(axis=1) for gaps in _gaps(tips, starts, ends)])
    return replace(corner, path=ArmPath(sweep, angle, rate, _filtered(room, sweep, _LASTING, np.min, np.max)))


def moved_to(machine: Machine, site: Site) -> Machine:
    """The machine at another site. A corner arm's boundary stays where it is on the ground."""
    corner = machine.corner
    if corner and site != machine.site:
        old, new = LocalFrame.at(machine.site).placement(WGS84), LocalFrame.at(site)
        rings = tuple(np.column_stack(new.from_lonlat(*old(*ring.T))) for ring in corner.boundary)
        corner = guided(replace(corner, boundary=rings), site.arc)
    return replace(machine, site=site, corner=corner)


def _field(corner: Corner, sweep: Sweep, arc: Arc | None) -> Any:
    """The ground over which pipe may pass: the field, with any pond or yard that the fixed spans cross anyway."""
    outside, *holes = map(_thinned, corner.boundary)
    field = Polygon(outside, holes).buffer(0)
    drawn, turned = field.buffer(_DRAWING), corner.hinge * np.exp(1j * np.radians(sweep.closed))
    track = np.column_stack([turned.imag, turned.real])
    if not drawn.contains(LineString(track)):
        beyond = np.array([drawn.distance(Point(point)) for point in track[: len(sweep.bearing)]])
        raise InputError(
            Message(
                "the last tower, {radius} from the pivot point, runs outside the boundary at {azimuths}, by up to {most}",
                radius=Amount(corner.hinge, "distance"),
                azimuths=sweep.describe(beyond >= min(beyond.max(), 1e-9), 4),
                most=Amount(beyond.max() + _DRAWING, "length"),
            ),
            "Check the pivot point, the boundary and a part circle's arc. The towers are those of the fixed spans alone",
        )
    return field.union(Polygon(np.column_stack(sector(corner.hinge, arc, 1))).buffer(0.1, 2)).simplify(0.02)


def _thinned(ring: Array) -> Array:
    """A ring that a GPS logged, without the points that are only its noise."""
    tolerance = 0.02  # m
    while len(ring) > _MOST_POINTS:
        ring = np.array(LineString(ring).simplify(tolerance, preserve_topology=False).coords)
        tolerance *= 1.5
    return ring


def _edges(field: Any) -> tuple[Array, Array]:
    """Where each straight piece of the boundary starts and ends."""
    rings = [
        np.array(ring.coords) @ [1j, 1] for part in polygons_in(field) for ring in (part.exterior, *part.interiors)
    ]
    starts, ends = (np.concatenate([ring[part] for ring in rings]) for part in (np.s_[:-1], np.s_[1:]))
    return starts[starts != ends], ends[starts != ends]


def _gaps(points: Array, starts: Array, ends: Array) -> Iterator[Array]:
    """From each point to each edge, for a few points at a time."""
    edge = ends - starts
    for some in np.array_split(points.astype(np.complex64), 1 + len(points) * len(edge) // _PAIRS):
        offset = some[:, None] - starts.astype(np.complex64)
        offset *= (np.abs(edge) / edge).astype(np.complex64)
        yield np.hypot(offset.real - offset.real.clip(0, np.abs(edge).astype(np.float32)), offset.imag)


def _free_angles(corner: Corner, sweep: Sweep, starts: Array, ends: Array) -> tuple[Array, Array]:
    """The least and the most angle of the most folded range in which the arm meets no edge. The most is −∞ if none is."""
    turn = np.exp(1j * np.radians(sweep.bearing))
    row, edge = np.nonzero(np.concatenate([gaps < corner.length for gaps in _gaps(corner.hinge * turn, starts, ends)]))
    start, run = starts[edge] / turn[row] - corner.hinge, (ends - starts)[edge] / turn[row]
    nearest = -(start / run).real
    half = np.sqrt(np.maximum(corner.length**2 - np.abs(start + nearest * run) ** 2, 0)) / np.abs(run)
    reached = start + np.clip([nearest - half, nearest + half], 0, 1) * run
    low, high = np.sort(corner.side * np.degrees(np.angle(reached)), axis=0)
    angles = np.linspace(0, corner.fold, round(corner.fold / _STEP) + 1)
    crossings = np.zeros((len(turn), len(angles) + 1), np.int32)
    np.add.at(crossings, (row, np.searchsorted(angles, low)), 1)
    np.add.at(crossings, (row, np.searchsorted(angles, high, "right")), -1)
    most = np.where(crossings.cumsum(axis=1)[:, :-1] == 0, angles, -np.inf).max(axis=1)
    least = np.zeros(len(turn))
    np.maximum.at(least, row, np.where(high < most[row], high, 0))
    return least, most


def _within_speed(corner: Corner, sweep: Sweep, least: Array) -> Array:
    """The least angles that the arm's tower can follow, and at which its tip is never swung back over watered ground."""
    angles = np.linspace(0, corner.fold, 241)
    ahead, across = (corner.hinge * part(np.radians(angles)) for part in (np.cos, np.sin))
    top = max(_TOP_SPEED * corner.hinge, _LEAST_TOP_SPEED * (corner.hinge + corner.span))
    driven = (np.sqrt(top**2 - across**2) - np.abs(corner.span + ahead)) / corner.span
    dragged = np.minimum(driven, np.maximum(1 + ahead / corner.length, 0.5))
    bearing = three_turns(sweep.bearing) if sweep.full else sweep.bearing
    angle = np.resize(least, len(bearing))
    for rate, direction in ((driven, -corner.side), (dragged, corner.side)):
        # Counted in the degrees of bearing that it takes to open, the angle falls by at most one for each degree.
        needed, gone = np.cumsum(angles[1] / rate), direction * bearing
        lasting = np.maximum.accumulate((np.interp(angle, angles, needed) + gone)[::direction])[::direction]
        angle = np.interp(lasting - gone, needed, angles)
    return np.asarray(np.split(angle, 3)[1] if sweep.full else angle).round(9)


def _filtered(values: Array, sweep: Sweep, steps: int, *filters: Callable[..., Array]) -> Array:
    """Each filter in turn takes the values within so many steps either way."""
    for summary in filters:
        padded = np.pad(values, steps, "wrap") if sweep.full else np.pad(values, steps, "edge")
        values = summary(np.lib.stride_tricks.sliding_window_view(padded, 2 * steps + 1), axis=1)
    return values
