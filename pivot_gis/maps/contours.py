"""Contour lines, traced on the polar array."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import contourpy
import numpy as np
from shapely.geometry import MultiLineString
from shapely.ops import linemerge

from ..arrays import Array
from ..model.turn import Operation
from ..terrain.frame import Placement
from .classes import ramp_levels
from .layers import Layer

_WIDEST_STEP = 2.0  # degrees between vertices, so that lines follow the circle at any --step


@dataclass(frozen=True, eq=False)
class Contour:
    """All lines at one `value`, in the map's units."""

    value: float
    geometry: Any


def trace(bearing: Array, distance: Array, values: Array) -> Any:
    """A contour generator in (bearing, distance) for values given as bearing × distance."""
    if np.diff(bearing).max() > _WIDEST_STEP:
        finer = np.union1d(bearing, np.arange(np.ceil(bearing[0]), bearing[-1], _WIDEST_STEP / 2))
        position = np.interp(finer, bearing, np.arange(len(bearing)))
        row = np.minimum(position.astype(int), len(bearing) - 2)
        bearing, values = finer, values[row] + (values[row + 1] - values[row]) * (position - row)[:, None]
    return contourpy.contour_generator(bearing, distance, values.T, line_type="Separate", fill_type="OuterOffset")


def to_map(points: Array, placement: Placement) -> Array:
    """Rows of (bearing, distance) as map coordinates, to the millimetre so that both sides of the seam meet."""
    angle = np.radians(points[:, 0] % 360)
    return np.column_stack(placement(points[:, 1] * np.sin(angle), points[:, 1] * np.cos(angle))).round(3)


def layer_levels(operation: Operation, layer: Layer, factor: float) -> Array:
    """The levels of a layer's ramp and contours, in the map's units, judged under the pipe."""
    columns = int(np.searchsorted(layer.distance, operation.machine.lateral.length, side="right"))
    return ramp_levels(layer.name, layer.distance[:columns], layer.values[:, :columns] / factor)


def contours(operation: Operation, layer: Layer, factor: float, placement: Placement, spacing: float) -> list[Contour]:
    """A layer's contours, on radii about `spacing` metres apart or the layer's own if those are wider."""
    sweep = operation.sweep
    keep = np.union1d(np.unique(layer.distance // spacing, return_index=True)[1], [len(layer.distance) - 1])
    generator = trace(sweep.closed, layer.distance[keep], sweep.close(layer.values[:, keep]) / factor)
    found = []
    for level in layer_levels(operation, layer, factor):
        lines = [line for line in generator.lines(level) if line[:, 1].max() > 0.01]
        if lines:
            pieces = np.split(to_map(np.concatenate(lines), placement), np.cumsum([len(line) for line in lines[:-1]]))
            merged = linemerge(MultiLineString(pieces))
            if not merged.is_empty:
                found.append(Contour(float(level), merged if hasattr(merged, "geoms") else MultiLineString([merged])))
    return found
