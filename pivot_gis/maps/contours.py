"""Contour lines, traced on the polar array."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from typing import Any

import contourpy
import numpy as np

from ..arrays import Array, rows_at
from ..model.corner import Corner
from ..model.turn import Operation
from ..terrain.frame import Placement
from .classes import ramp_levels
from .layers import Layer

_WIDEST_STEP = 2.0  # degrees between vertices, so that lines follow the circle at any --step


@dataclass(frozen=True, eq=False)
class Contour:
    """All lines at one `value`, in the map's units."""

    value: float
    lines: list[Array]


def trace(bearing: Array, distance: Array, values: Array) -> Any:
    """A contour generator in (bearing, distance) for values given as bearing × distance."""
    if np.diff(bearing).max() > _WIDEST_STEP:
        finer = np.union1d(bearing, np.arange(np.ceil(bearing[0]), bearing[-1], _WIDEST_STEP / 2))
        bearing, values = finer, rows_at(finer, bearing, values)
    x, y = np.meshgrid(bearing, distance)
    return contourpy.SerialContourGenerator(
        x,
        y,
        np.ascontiguousarray(values.T, float),
        None,  # type: ignore[arg-type]
        corner_mask=False,
        line_type=contourpy.LineType.ChunkCombinedOffset,
        fill_type=contourpy.FillType.OuterOffset,
        quad_as_tri=False,
        z_interp=contourpy.ZInterp.Linear,
    )


def to_map(points: Array, placement: Placement, corner: Corner | None = None) -> Array:
    """Rows of (bearing, distance) as map coordinates, to about a millimetre so that both sides of the seam meet.

    With a `corner` the distances run along its arm, which maps nothing within the last tower's track.
    """
    bearing, radius = points[:, 0] % 360, points[:, 1]
    if corner:
        bearing, bent = corner.place(bearing, radius)
        radius = np.maximum(bent, np.minimum(radius, corner.hinge))
    angle = np.radians(bearing)
    decimals = 3 - round(math.log10(placement.scale))
    return np.column_stack(placement(radius * np.sin(angle), radius * np.cos(angle))).round(decimals)


def layer_levels(operation: Operation, layer: Layer, factor: float) -> Array:
    """The levels of a layer's ramp and contours, in the map's units, judged under the pipe."""
    end = operation.machine.lateral.length if layer.on_pipe else operation.machine.fixed_length
    columns = int(np.searchsorted(layer.distance, end, side="right"))
    return ramp_levels(layer.name, layer.distance[:columns], layer.values[:, :columns], factor)


def contours(operation: Operation, layer: Layer, factor: float, placement: Placement, spacing: float) -> list[Contour]:
    """A layer's contours, traced on radii about `spacing` metres apart and at the towers. Lines break at north."""
    sweep, distance = operation.sweep, layer.distance
    kinks = np.searchsorted(distance, operation.machine.lateral.towers)
    keep = np.unique(
        np.concatenate([np.searchsorted(distance, np.arange(0, distance[-1], spacing)), kinks, [len(distance) - 1]])
    )
    generator = trace(sweep.closed, distance[keep], sweep.close(layer.values[:, keep]))
    traced = {}
    for level in layer_levels(operation, layer, factor).tolist():
        (points,), (offsets,) = generator.lines(level * factor)
        if points is not None and points[:, 1].max() > 0.01:
            traced[level] = points, offsets.tolist()
    if not traced:
        return []
    corner = operation.machine.corner if layer.on_pipe else None
    placed, start, found = to_map(np.concatenate([points for points, _ in traced.values()]), placement, corner), 0, []
    moves = np.append(0, np.cumsum(np.diff(placed[:, 0] + 1j * placed[:, 1]) != 0))
    for level, (points, offsets) in traced.items():
        spans = itertools.pairwise(start + offset for offset in offsets)
        # A line that never leaves one point is no valid geometry.
        if lines := [placed[first:last] for first, last in spans if moves[last - 1] > moves[first]]:
            found.append(Contour(level, lines))
        start += len(points)
    return found
