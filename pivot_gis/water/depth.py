"""Depth of one pass, by overlapping the moving patterns (Silva & Azevedo 1998)."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..messages import Message
from ..model.outlets import RadialProfile
from ..model.turn import Operation, Turn, ring_areas
from .arm_depth import ArmWater
from .patterns import application_rate

_RADII_PER_PATTERN = 8  # depth is computed at this many radii within the smallest wetted radius
_BLOCK = 32  # radii that are overlapped by one small matrix product
# Midpoints in t, with angle = sin t, crowd toward the pattern's rim, where the ellipse is steep.
_NODES = (np.arange(12) + 0.5) * np.pi / 24
_ANGLES, _WEIGHTS = np.sin(_NODES), np.cos(_NODES) / np.cos(_NODES).sum()


def wetted_half_angle(radius: Array, outlet: Array, wetted_radius: Array) -> Array:
    """How far the lateral may be from a point's bearing, in radians, while the sprinkler still wets it."""
    reach = (wetted_radius**2 - (radius - outlet) ** 2) / (4 * np.maximum(outlet * radius, 1e-12))
    return np.asarray(2 * np.arcsin(np.sqrt(np.clip(reach, 0, 1))))


def offset_at(radius: Array, outlet: Array, angle: Array) -> Array:
    """From a sprinkler at r to a point at s, with the lateral α away: x² = s² + r² − 2 r s cos α."""
    along, across = (np.asarray(term, angle.dtype) for term in ((radius - outlet) ** 2, 4 * radius * outlet))
    return np.asarray(np.sqrt(along + across * np.sin(angle / 2) ** 2))


def pass_integral(pattern: str | RadialProfile, outlet: Array, wetted_radius: Array, radius: Array) -> Array:
    """∫ I dα per unit flow, at `radius` s, for a sprinkler at `outlet` r. The arguments broadcast.

    Times flow over angular speed, this is the depth.
    Near the centre a pattern can cover the whole circle.
    """
    half_angle = wetted_half_angle(radius, outlet, wetted_radius)
    angle = np.multiply.outer(_ANGLES, half_angle, dtype=np.float32)  # sines are much quicker in single precision
    rate = application_rate(pattern, offset_at(radius, outlet, angle), wetted_radius.astype(np.float32))
    return np.asarray(2 * half_angle * np.einsum("i,i...", _WEIGHTS, rate))


def wetted_pairs(outlet: Array, wetted_radius: Array, radius: Array) -> tuple[Array, Array, Array]:
    """Each evenly spaced radius that each outlet wets: the radius's index, the outlet's, and where each outlet's start."""
    step = radius[1]
    first = np.maximum(np.ceil((outlet - wetted_radius) / step), 0).astype(int)
    counts = np.floor((outlet + wetted_radius) / step).astype(int) + 1 - first
    starts = np.append(0, np.cumsum(counts))
    column = np.repeat(np.arange(len(outlet)), counts)
    row = np.arange(starts[-1]) - starts[column] + first[column]
    return row, column, starts


class Overlap:
    """Adds up what the outlets put on evenly spaced radii. Each wetted pair has a radius's `row` and an outlet's `column`.

    Few outlets wet any one block of radii, so a block is a small dense matrix.
    """

    def __init__(self, outlet: Array, wetted_radius: Array, radius: Array) -> None:
        self.outlet, self.wetted_radius, self.radius = outlet, wetted_radius, radius
        self.row, self.column, _ = wetted_pairs(outlet, wetted_radius, radius)
        inner_edges = np.arange(0, len(radius), _BLOCK) - 1
        first = np.searchsorted(np.maximum.accumulate(outlet + wetted_radius), inner_edges * radius[1])
        self._place = self.column - first[self.row // _BLOCK]
        self._outlets = np.minimum(first[:, None] + np.arange(self._place.max() + 1), len(outlet) - 1)

    def passing(self, pattern: str | RadialProfile) -> Array:
        """Each pair's pass integral, scaled so that each outlet's hold its whole flow."""
        row, column, radius = self.row, self.column, self.radius
        values = pass_integral(pattern, self.outlet[column], self.wetted_radius[column], radius[row])
        return np.asarray(values / np.bincount(column, values * ring_areas(radius, radius[-1])[row])[column])

    def total(self, values: Array, flow: Array) -> Array:
        """Radius × azimuth, from each pair's value for a unit flow and the flows as outlet × azimuth."""
        blocks, width = self._outlets.shape
        band = np.zeros((blocks * _BLOCK, width), np.float32)
        band[self.row, self._place] = values
        sums = band.reshape(blocks, _BLOCK, width) @ np.asarray(flow, np.float32)[self._outlets]
        return np.asarray(sums.reshape(len(band), -1)[: len(self.radius)])


def spread_matrix(pattern: str | RadialProfile, outlet: Array, wetted_radius: Array, radius: Array) -> Any:
    """`Overlap.passing` as a sparse matrix of radius × outlet, for programs written against release 0.1.0."""
    from scipy import sparse  # slow to import, and a map has no use for it

    pairs = Overlap(outlet, wetted_radius, radius)
    entries = pairs.passing(pattern), (pairs.row, pairs.column)
    return sparse.csc_matrix(entries, (len(radius), len(outlet)), np.float32)


def depth_radii(operation: Operation) -> Array:
    """Evenly spaced radii from the pivot point to just past the last wetted ground."""
    sprinklers, gun = operation.machine.sprinklers, operation.machine.end_gun
    step = min(float(sprinklers.wetted_radius.min()) / _RADII_PER_PATTERN, 1.0)
    farthest = max(gun.throw, float(gun.throw_at(operation.gun_flow).max())) if gun else 0
    wetted = operation.machine.lateral.length + max(float(sprinklers.wetted_radius.max()), farthest)
    count = int(wetted / step) + 3
    if count * len(operation.azimuth) > limits.POLAR_NODES:
        raise InputError(
            Message("{azimuths} azimuths of {radii} radii are too many", azimuths=len(operation.azimuth), radii=count),
            Message("Use a larger {--step}"),
        )
    return np.arange(count) * step


def applied_depth(operation: Operation) -> tuple[Array, Array]:
    """Radii, and the gross depth in m of one pass as azimuth × radius.

    The flows at an azimuth are taken to hold while the patterns pass over it. The end gun throws
    an elliptical half pattern outward.
    """
    machine, radius = operation.machine, depth_radii(operation)
    sprinklers, fixed = machine.sprinklers, slice(np.count_nonzero(~machine.on_arm))
    overlap = Overlap(sprinklers.distance[fixed], sprinklers.wetted_radius[fixed], radius)
    speed = machine.angular_speed(operation.sweep)
    depth = overlap.total(overlap.passing(sprinklers.pattern), operation.flow.T[fixed] / speed)
    if machine.corner:
        depth += _arm_depth(ArmWater(operation, machine.corner, radius))
    else:
        ring, thrown = _gun_spread(operation, radius)
        depth[ring] += thrown * (operation.gun_flow / speed)
    return radius, depth.T


def _arm_depth(water: ArmWater) -> Array:
    """Radius × bearing. What the nozzles carry to a radius is spread as if by one sprinkler there."""
    machine, radius = water.operation.machine, water.radius
    sprinklers, arm = machine.sprinklers, machine.on_arm
    depth = water.of_gun() / ring_areas(radius, radius[-1])[:, None]
    for wetted in np.unique(sprinklers.wetted_radius[arm]).tolist():
        volume = water.of_nozzles(arm & (sprinklers.wetted_radius == wetted))
        if len(rings := np.flatnonzero(volume.any(axis=1))):
            overlap = Overlap(radius[rings], np.full(len(rings), wetted), radius)
            depth += overlap.total(overlap.passing(sprinklers.pattern), volume[rings])
    return np.asarray(depth)


def _gun_spread(operation: Operation, radius: Array) -> tuple[slice, Array]:
    """Which of the evenly spaced radii an end gun reaches, and its pass integral there as radius × azimuth.

    Each column holds the gun's whole flow.
    """
    gun, length = operation.machine.end_gun, operation.machine.lateral.length
    if gun is None:
        return slice(0), np.zeros((0, len(operation.azimuth)))
    ring = slice(np.searchsorted(radius, length, "right"), None)
    throws, which = np.unique(gun.throw_at(operation.gun_flow), return_inverse=True)
    thrown = pass_integral("elliptical", np.array(length), np.maximum(throws, 2 * radius[1]), radius[ring, None])
    return ring, (thrown / (ring_areas(radius, radius[-1])[ring] @ thrown))[:, which]


def outlet_depths(turn: Turn, distance: Array) -> Array:
    """The depth that each outlet, and last the end gun, puts at these distances at the turn's first bearing."""
    sprinklers = turn.machine.sprinklers
    spread = pass_integral(sprinklers.pattern, sprinklers.distance, sprinklers.wetted_radius, distance[:, None])
    (ring, thrown), by_radius = _gun_spread(turn, turn.radius), np.zeros(len(turn.radius))
    by_radius[ring] = thrown[:, 0]
    gun = np.interp(distance, turn.radius, by_radius)
    return np.asarray(
        np.column_stack([spread * turn.flow[0], gun * turn.gun_flow[0]]) / turn.machine.angular_speed(turn.sweep)[0]
    )
