"""The map grid of one pivot, and its index into the polar arrays."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..messages import Message
from ..model.sweep import Sweep
from ..terrain.frame import Placement

STRIP_ROWS = 256  # whole rows of GeoTIFF tiles
_TABLE_STEPS = 16384  # of an unevenly spaced axis: 3 cm along a usual lateral


@dataclass(frozen=True, eq=False)
class Grid:
    """North-up square cells on multiples of `cell`, so that neighbouring pivots share one lattice."""

    crs: str
    placement: Placement
    cell: float
    left: float
    top: float
    width: int
    height: int

    @classmethod
    def around(cls, crs: str, placement: Placement, radius: float, cell: float) -> Grid:
        """The smallest grid that holds a circle of `radius` metres."""
        check_cell(cell, radius)
        (x, y), half = placement.origin, radius * 1.002
        left, top = math.floor((x - half) / cell), math.ceil((y + half) / cell)
        width, height = math.ceil((x + half) / cell) - left, top - math.floor((y - half) / cell)
        return cls(crs, placement, cell, left * cell, top * cell, width, height)

    @property
    def transform(self) -> tuple[float, ...]:
        """The geotransform, in GDAL's order."""
        return (self.left, self.cell, 0.0, self.top, 0.0, -self.cell)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        return self.left, self.top - self.height * self.cell, self.left + self.width * self.cell, self.top

    def strips(self, sweep: Sweep, radius: float) -> Iterator[Strip]:
        """The grid in bands of rows, which bounds memory at any cell size."""
        (a, b), (c, d) = np.linalg.inv(self.placement.jacobian).astype(np.float32)
        x = (self.left - self.placement.origin[0] + (np.arange(self.width) + 0.5) * self.cell).astype(np.float32)
        rows = _Lookup(sweep.closed - sweep.closed[0])
        for first in range(0, self.height, STRIP_ROWS):
            centres = np.arange(first, min(first + STRIP_ROWS, self.height)) + 0.5
            y = (self.top - self.placement.origin[1] - centres * self.cell).astype(np.float32)[:, None]
            east, north = a * x + b * y, c * x + d * y
            distance = np.sqrt(east * east + north * north)
            angle = np.arctan2(east, north)
            angle *= np.float32(180 / np.pi)
            angle -= np.float32((sweep.closed[0] + 180) % 360 - 180)
            angle += np.float32(360) * (angle < 0)
            inside = (distance <= radius) & (angle <= rows.end)
            yield Strip(first, inside, distance[inside], *rows(angle[inside]))


def north_up_grid(radius: float, cells: int) -> Grid:
    """A grid in metres from the pivot point, with true north up."""
    return Grid.around("", Placement(np.zeros(2), np.eye(5, 2)), radius, 2 * radius / cells)


def check_cell(cell: float, radius: float) -> None:
    """Refuse a cell size that cannot map a field of this radius."""
    smallest = 2 * radius / math.sqrt(limits.RASTER_CELLS)
    if not smallest <= limits.plain_number(cell, "--cell") <= radius / 2:
        raise InputError(
            Message("cells of {cell} m cannot map this field", cell=cell),
            Message(
                "Use {low} to {high} m; 1 suits most fields",
                low=math.ceil(smallest * 100) / 100,
                high=round(radius / 2),
            ),
            place="--cell",
        )


class _Lookup:
    """Index and fraction along a rising axis that starts at 0, without a search for each value."""

    def __init__(self, axis: Array) -> None:
        self.end = float(axis[-1])
        steps = np.diff(axis)
        self.last = np.nextafter(np.float32(len(steps)), np.float32(0))
        self.table = None
        self.scale = np.float32(1 / steps[0])
        if np.ptp(steps) > 1e-6:
            self.scale = np.float32(_TABLE_STEPS / self.end)
            middles = (np.arange(_TABLE_STEPS) + 0.5) / self.scale
            self.table = np.interp(middles, axis, np.arange(len(axis))).astype(np.float32).clip(0, self.last)

    def __call__(self, values: Array) -> tuple[Array, Array]:
        position = values * self.scale
        if self.table is not None:
            position = self.table.take(position.astype(np.intp), mode="clip")
        else:
            position.clip(0, self.last, out=position)
        whole = np.floor(position)
        position -= whole
        return whole.astype(np.intp), position


class PolarField:
    """Values by bearing × distance, ready to be read off at map cells."""

    def __init__(self, sweep: Sweep, distance: Array, values: Array) -> None:
        self.columns = _Lookup(distance)
        self.rows = len(sweep.closed)
        self.flat = np.empty((len(distance), self.rows), np.float32)
        self.flat[:, : len(values)] = values.T
        self.flat[:, len(values) :] = values.T[:, :1]

    def at(self, strip: Strip) -> Array:
        """Bilinear values at the strip's cells."""
        column, outward = self.columns(strip.distance)
        column *= self.rows
        column += strip.row
        flat = self.flat.ravel()
        inner, inner_next, outer, outer_next = (
            flat[shift:].take(column, mode="clip") for shift in (0, 1, self.rows, self.rows + 1)
        )
        return _blend(_blend(inner, inner_next, strip.onward), _blend(outer, outer_next, strip.onward), outward)


def _blend(first: Array, second: Array, share: Array) -> Array:
    second -= first
    second *= share
    second += first
    return second


@dataclass(frozen=True, eq=False)
class Strip:
    """Rows from `first`. Each cell `inside` has a `distance`, and lies `onward` of the bearing in `row`."""

    first: int
    inside: Array
    distance: Array
    row: Array
    onward: Array

    def spread(self, values: Array, empty: float) -> Array:
        """The cells' values as rows × columns, with `empty` outside."""
        block = np.full(self.inside.shape, empty, np.float32)
        block[self.inside] = values
        return block
