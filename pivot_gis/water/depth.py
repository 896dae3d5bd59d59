"""Depth of one pass, by overlapping the moving patterns (Silva & Azevedo 1998)."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..messages import Message
from ..model.outlets import RadialProfile
from ..model.turn import Operation, Turn, ring_areas
from .patterns import application_rate

_RADII_PER_PATTERN = 8  # depth is computed at this many radii within the smallest wetted radius
# Midpoints in t, with angle = sin t, crowd toward the pattern's rim, where the ellipse is steep.
_NODES = (np.arange(12) + 0.5) * np.pi / 24
_ANGLES, _WEIGHTS = np.sin(_NODES), np.cos(_NODES) / np.cos(_NODES).sum()


def wetted_half_angle(radius: Array, outlet: Array, wetted_radius: Array) -> Array:
    """How far the lateral may be from a point's bearing, in radians, while the sprinkler still wets it."""
    reach = (wetted_radius**2 - (radius - outlet) ** 2) / (4 * np.maximum(outlet * radius, 1e-12))
    return np.asarray(2 * np.arcsin(np.sqrt(np.clip(reach, 0, 1))))


def offset_at(radius: Array, outlet: Array, angle: Array) -> Array:
    """From a sprinkler at r to a point at s, with the lateral α away: x² = s² + r² − 2 r s cos α."""
    return np.asarray(np.sqrt((radius - outlet) ** 2 + 4 * radius * outlet * np.sin(angle / 2) ** 2))


def pass_integral(pattern: str | RadialProfile, outlet: Array, wetted_radius: Array, radius: Array) -> Array:
    """∫ I dα per unit flow, at `radius` s, for a sprinkler at `outlet` r. The arguments broadcast.

    Times flow over angular speed, this is the depth.
    Near the centre a pattern can cover the whole circle.
    """
    half_angle = wetted_half_angle(radius, outlet, wetted_radius)
    offset = offset_at(radius[..., None], outlet[..., None], half_angle[..., None] * _ANGLES)
    rate = application_rate(pattern, offset, wetted_radius[..., None])
    return np.asarray(2 * half_angle * (rate * _WEIGHTS).sum(axis=-1))


def wetted_pairs(outlet: Array, wetted_radius: Array, radius: Array) -> tuple[Array, Array, Array]:
    """Each evenly spaced radius that each outlet wets: the radius's index, the outlet's, and where each outlet's start."""
    step = radius[1]
    first = np.maximum(np.ceil((outlet - wetted_radius) / step), 0).astype(int)
    counts = np.floor((outlet + wetted_radius) / step).astype(int) + 1 - first
    starts = np.append(0, np.cumsum(counts))
    column = np.repeat(np.arange(len(outlet)), counts)
    row = np.arange(starts[-1]) - starts[column] + first[column]
    return row, column, starts


def spread_matrix(
    pattern: str | RadialProfile, outlet: Array, wetted_radius: Array, radius: Array
) -> sparse.csc_matrix:
    """The pass integral as radius × outlet on evenly spaced radii, each column holding its whole flow."""
    row, column, starts = wetted_pairs(outlet, wetted_radius, radius)
    values = pass_integral(pattern, outlet[column], wetted_radius[column], radius[row])
    values /= np.bincount(column, values * ring_areas(radius, radius[-1])[row])[column]
    return sparse.csc_matrix((values.astype(np.float32), row, starts), shape=(len(radius), len(outlet)))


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
    sprinklers = machine.sprinklers
    spread = spread_matrix(sprinklers.pattern, sprinklers.distance, sprinklers.wetted_radius, radius)
    speed = machine.angular_speed(operation.sweep)
    depth = spread @ (operation.flow.T / speed).astype(np.float32)
    ring, thrown = _gun_spread(operation, radius)
    depth[ring] += thrown * (operation.gun_flow / speed)
    return radius, depth.T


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
