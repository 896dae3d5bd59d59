"""One public source's cells round one field: which tiles and blocks it needs, and joining them."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePosixPath

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...messages import Message
from ...progress import Progress
from ...storage.cache import cache_folder
from ...storage.download import Outages, Proxy, shown
from ...storage.remote_raster import ChangedError, Header, RemoteRaster
from ...terrain.dem import Tile
from ...terrain.frame import WGS84, LocalFrame, horizontal_crs, transformer
from .public_sources import PublicSource

_PAD = 2  # cells beyond a point, for interpolating
_SURROUNDINGS = 200.0  # m beyond the pipe's end, kept where the blocks hold it: for filling voids, and a gun's ring
_LATTICE = np.linspace(0, 1, 5)


@dataclass
class Cut:
    """One source's cells round a field: an array for each grid, since tiles on one grid are joined into one."""

    source: PublicSource
    frame: LocalFrame
    reach: float
    proxy: Proxy | None
    outages: Outages
    grids: dict[tuple[float, ...], tuple[tuple[float, ...], str, Array]] = field(init=False, default_factory=dict)
    dates: set[str] = field(init=False, default_factory=set)
    absent: list[str] = field(init=False, default_factory=list)  # the addresses of tiles that the server lacks

    def filled(self, east: Array, north: Array, progress: Progress, doubt: bool) -> Cut:
        """A copy with the blocks under these points and under the overhang beyond them, and no others."""
        try:
            return replace(self)._read(east, north, progress, doubt)
        except ChangedError:  # start anew, so that no field joins two editions
            return replace(self)._read(east, north, progress, doubt)

    def _read(self, east: Array, north: Array, progress: Progress, doubt: bool) -> Cut:
        source, pad = self.source, self.reach - np.hypot(east, north).max()
        box = np.array([[axis.min() - pad, axis.max() + pad] for axis in (east, north)])
        wide = box + np.array([-1, 1]) * _PAD * 1.1 * source.cell
        lattice = np.meshgrid(*(low + (high - low) * _LATTICE for low, high in wide))
        corners = sorted(set(map(source.corner, *(axis.ravel() for axis in self.frame.placement(WGS84)(*lattice)))))
        blocks = []
        for corner in corners:
            url = source.url(*corner)
            folder = cache_folder() / source.folder / PurePosixPath(url).stem
            remote = RemoteRaster(url, folder, partial(_belongs, source, corner), self.proxy, self.outages)
            if header := remote.header(Message("Looking for the field in {name}…", name=source.name), progress, doubt):
                placed = _Placed(header, self.frame)
                blocks += [(remote, placed, start) for start in placed.blocks(box, self.reach)]
            else:
                self.absent.append(shown(url))
        for number, (remote, placed, start) in enumerate(blocks, 1):
            waiting = Message(
                "Downloading {name}: block {number} of {count}…", name=source.name, number=number, count=len(blocks)
            )
            heights, date = remote.block(placed.header, *start, waiting, progress)
            self._paste(placed, start, heights)
            self.dates.add(date)
            progress(number / len(blocks))
        return self

    def _paste(self, placed: _Placed, start: tuple[int, int], heights: Array) -> None:
        first, last = placed.cells(np.array([[-1, 1], [-1, 1]]) * (self.reach + _SURROUNDINGS))
        transform = placed.transform_at(*first)
        empty = np.full(last - first + 1, np.nan)
        key = (*np.round(np.array(transform) / abs(transform[1]), 2), *empty.shape)
        whole = self.grids.setdefault(key, (transform, placed.header.crs, empty))[2]
        low, high = np.maximum(first, start), np.minimum(last + 1, np.add(start, heights.shape))
        target = whole[tuple(map(slice, low - first, high - first))]
        np.copyto(target, heights[tuple(map(slice, low - start, high - start))], where=np.isnan(target))

    @property
    def has_sea(self) -> bool:
        """These models give the sea a height of exactly 0, and do not mark it as nodata."""
        return any((cells == 0).any() for _, _, cells in self.grids.values())

    def tiles(self) -> list[Tile]:
        """The arrays, without the sea."""
        return [
            Tile(
                self.source.name,
                cells.shape[1],
                cells.shape[0],
                transform,
                crs,
                1.0,
                0.0,
                partial(_window, np.where(cells == 0, np.nan, cells)),
                lambda: False,
                unit_given=True,
            )
            for transform, crs, cells in self.grids.values()
        ]


def _window(cells: Array, row: int, column: int, rows: int, columns: int) -> Array:
    return cells[row : row + rows, column : column + columns]


def _belongs(source: PublicSource, corner: tuple[int, int], header: Header) -> bool:
    """Whether a grid's middle lies in the tile with this corner, or close by."""
    x, y = np.reshape(header.transform, (2, 3)) @ [1, header.width / 2, header.height / 2]
    try:
        middle = np.array(transformer(header.crs, WGS84).transform(x, y))
    except InputError:
        return False
    return bool((np.abs((middle - corner) / source.size - 0.5) < 0.7).all())


class _Placed:
    """A tile's grid as seen from a pivot point, which may be across the antimeridian from it."""

    def __init__(self, header: Header, frame: LocalFrame) -> None:
        self.header, self.placement = header, frame.placement(header.crs)
        self.matrix = np.reshape(header.transform, (2, 3))
        if horizontal_crs(header.crs).is_geographic:
            self.matrix[0, 0] += 360 * round((self.placement.origin[0] - self.matrix[0, 0]) / 360)
        self.to_cells = np.linalg.inv(self.matrix[:, 1:])[::-1]

    def at(self, east: Array, north: Array) -> Array:
        """Rows and columns, whole at a cell's corner."""
        return np.asarray(self.to_cells @ (np.array(self.placement(east, north)) - self.matrix[:, :1]))

    def cells(self, box: Array) -> tuple[Array, Array]:
        """The first and last row and column that interpolating in a box of east and north needs, in the tile or not."""
        corners = self.at(*(axis.ravel() for axis in np.meshgrid(*box)))
        return (corners.min(axis=1) // 1 - _PAD).astype(int), (corners.max(axis=1) // 1 + _PAD).astype(int)

    def transform_at(self, row: int, column: int) -> tuple[float, ...]:
        """That of a window which starts at a cell."""
        return tuple(np.column_stack([self.matrix @ [1, column, row], self.matrix[:, 1:]]).ravel().tolist())

    def blocks(self, box: Array, reach: float) -> list[tuple[int, int]]:
        """The first cell of each block that is in the box, and within reach."""
        header, (first, last) = self.header, self.cells(box)
        first, last = np.maximum(first, 0), np.minimum(last, [header.height - 1, header.width - 1])
        size, centre = np.array([header.rows, header.columns]), self.at(np.zeros(1), np.zeros(1))[:, 0]
        to_metres = np.linalg.inv(self.to_cells @ self.placement.jacobian)
        starts = itertools.product(*map(range, first // size * size, (last + 1) * (first <= last), size))
        return [
            (row, column)
            for row, column in starts
            if math.hypot(
                *to_metres @ (np.clip(centre, (row - _PAD, column - _PAD), size + _PAD + (row, column)) - centre)
            )
            <= reach
        ]
