"""Ground from one or more elevation rasters, read by window and sampled bilinearly."""

from __future__ import annotations

import math
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message
from ..model.sweep import Sweep
from .examination import examine
from .frame import WGS84, LocalFrame, transformer
from .lookalikes import too_high
from .standing import FINE, Tracks, cut_narrow
from .steps import step_across, step_warnings
from .surface import Surface, Terrain
from .voids import LARGEST_FILLED_VOID, fill_small_voids, mask_undeclared

_WINDOW_CELLS = 4_000_000
# Metres of error by cell size: lidar, photogrammetry, national 10 m models, satellite models, and coarser ones.
USUAL_ERRORS = ((2.5, 0.2), (6.0, 0.5), (15.0, 1.0), (45.0, 2.5), (math.inf, 5.0))


@dataclass(frozen=True, eq=False)
class Tile:
    """One raster. `read(row, column, rows, columns)` gives stored values, with NaN for nodata.

    `transform` is in GDAL's order, and a stored value × `scale` + `offset` is in metres. `label` holds the
    names of its file and band, and `overview` gives a thin sample of the whole raster's stored values.
    """

    name: str
    width: int
    height: int
    transform: tuple[float, ...]
    crs: str
    scale: float
    offset: float
    read: Callable[[int, int, int, int], Array]
    zero_is_fill: Callable[[], bool]
    assumptions: tuple[str, ...] = ()
    label: str = ""
    eight_bit: bool = False
    unit_given: bool = False
    overview: Callable[[], Array] = np.empty(0).copy


class Dem(Terrain):
    """Tiles in any CRSs. Where they overlap, the first one given wins."""

    def __init__(self, tiles: list[Tile], fill_voids: bool = False) -> None:
        self.tiles, self.fill_voids = tiles, fill_voids
        self.sources = tuple(tile.name for tile in tiles)

    def around(self, frame: LocalFrame, reach: float) -> Surface:
        """The tiles that come within reach; no cell is read yet."""
        return DemSurface(self, frame, reach)


class _PlacedTile:
    """A tile seen from one pivot point."""

    def __init__(self, tile: Tile, frame: LocalFrame, surface: Surface, fill_voids: bool) -> None:
        self.tile, self.fill_voids = tile, fill_voids
        self.surface: Surface = weakref.proxy(surface)  # so that the cells are freed as soon as it is dropped
        self.placement = frame.placement(tile.crs)
        self.to_cells = np.linalg.inv(np.reshape(tile.transform, (2, 3))[:, 1:])
        self.whole_steps = self.cleared = False
        self.too_high: InputError | None = None
        self.last: tuple[int, int, Array] | None = None

    def cells(self, east: Array, north: Array) -> tuple[Array, Array]:
        """Row and column, whole at a cell's centre."""
        x, y = self.placement(east, north)
        x, y = x - self.tile.transform[0], y - self.tile.transform[3]
        (a, b), (c, d) = self.to_cells
        return c * x + d * y - 0.5, a * x + b * y - 0.5

    def holds(self, row: Array, column: Array) -> Array:
        slack = 0.5 + 1e-3
        height, width = self.tile.height - 1, self.tile.width - 1
        return np.asarray((row >= -slack) & (row <= height + slack) & (column >= -slack) & (column <= width + slack))

    def within(self, reach: float) -> bool:
        if not np.isfinite(self.placement.coefficients).all():
            return False
        row, column = self.cells(np.array([-1, -1, 1, 1]) * reach, np.array([-1, 1, -1, 1]) * reach)
        return bool(
            row.max() > -2 and column.max() > -2 and row.min() <= self.tile.height and column.min() <= self.tile.width
        )

    @cached_property
    def metres_per_cell(self) -> Array:
        """Rows east, north by columns column, row."""
        return np.linalg.inv(self.to_cells @ self.placement.jacobian)

    @cached_property
    def cell_size(self) -> float:
        return float(np.linalg.norm(self.metres_per_cell, axis=0).max())

    def corners(self, row: Array, column: Array) -> Array:
        """The four cells below and right of whole rows and columns, as 4 × point, in metres."""
        top, left = int(row.min()), int(column.min())
        rows, columns = int(row.max()) - top + 2, int(column.max()) - left + 2
        if rows * columns > _WINDOW_CELLS:
            half = row < top + rows // 2 if rows > columns else column < left + columns // 2
            values = np.empty((4, len(row)))
            for part in (half, ~half):
                values[:, part] = self.corners(row[part], column[part])
            return values
        top, left, window = self.window(top, left, rows, columns)
        width = window.shape[1]
        return np.asarray(
            window.take(row * width + column + (np.array([[0], [1], [width], [width + 1]]) - top * width - left))
        )

    def window(self, top: int, left: int, rows: int, columns: int) -> tuple[int, int, Array]:
        """At least these cells, with NaN beyond the tile, and the row and column at which they start."""
        if self.last:
            last_top, last_left, values = self.last
            if 0 <= top - last_top <= values.shape[0] - rows and 0 <= left - last_left <= values.shape[1] - columns:
                return self.last
        tile, size = self.tile, self.cell_size
        margin = min(math.ceil(LARGEST_FILLED_VOID / size) + 2, 300)
        top, left, rows, columns = top - margin, left - margin, rows + 2 * margin, columns + 2 * margin
        row, column = max(top, 0), max(left, 0)
        stored = tile.read(row, column, min(top + rows, tile.height) - row, min(left + columns, tile.width) - column)
        heights = stored * tile.scale + tile.offset
        if hidden := mask_undeclared(stored, heights, tile.zero_is_fill):
            self.too_high = too_high(stored * tile.scale + tile.offset)
            self.surface.assumptions.append(
                Message(
                    "{file}: cells holding {values} were taken as nodata.", file=PurePath(tile.name).name, values=hidden
                )
            )
        field = np.s_[
            max(top + margin - row, 0) : top + rows - margin - row,
            max(left + margin - column, 0) : left + columns - margin - column,
        ]
        examine(tile, stored[field], heights[field], size, self.surface)
        known = heights[np.isfinite(heights)]
        self.whole_steps |= bool(len(known) and (known == known.round()).all() and known.min() < known.max())
        if self.fill_voids and (filled := fill_small_voids(heights, size)):
            self.surface.assumptions.append(
                Message(
                    "{file}: {count} void cells were filled from their rims.",
                    file=PurePath(tile.name).name,
                    count=filled,
                )
            )
        if self.cleared:
            cut_narrow(heights, size)
        values = np.full((rows, columns), np.nan)
        values[row - top :, column - left :][: heights.shape[0], : heights.shape[1]] = heights
        self.last = top, left, values
        return self.last

    def sample(self, east: Array, north: Array, neighbours: list[_PlacedTile] | None) -> Array:
        """Bilinear heights. With `neighbours` None, all four cells must be here.

        Otherwise missing cells are sought in those tiles, which closes seams, and any still missing
        are left out of the mean, so long as the cell under the point itself has a value.
        """
        row, column = self.cells(east, north)
        inside = self.holds(row, column)
        if not (inside.any() and inside.all()):
            heights = np.full(len(east), np.nan)
            if inside.any():
                heights[inside] = self.sample(east[inside], north[inside], neighbours)
            return heights
        top, left = np.floor(row), np.floor(column)
        down, right = row - top, column - left
        values = self.corners(top.astype(np.intp), left.astype(np.intp))
        if neighbours is None:
            upper, lower = (first + (second - first) * right for first, second in (values[:2], values[2:]))
            return np.asarray(upper + (lower - upper) * down)
        weights = np.array([(1 - down) * (1 - right), (1 - down) * right, down * (1 - right), down * right])
        corner, point = np.nonzero(np.isnan(values))
        shift = self.metres_per_cell @ np.array([corner % 2 - right[point], corner // 2 - down[point]])
        for other in neighbours:
            found = other.sample(east[point] + shift[0], north[point] + shift[1], [])
            values[corner, point] = np.where(np.isnan(values[corner, point]), found, values[corner, point])
        known = np.isfinite(values)
        usable = (weights * known).max(axis=0) >= weights.max(axis=0) - 2e-3
        weights *= known
        weights /= np.where(usable, weights.sum(axis=0), np.nan)
        return np.asarray((np.where(known, values, 0) * weights).sum(axis=0))


class DemSurface(Surface):
    """A DEM round one pivot point."""

    def __init__(self, dem: Dem, frame: LocalFrame, reach: float) -> None:
        super().__init__()
        self.dem, self.frame = dem, frame
        placed = [_PlacedTile(tile, frame, self, dem.fill_voids) for tile in dem.tiles]
        self.tiles = [tile for tile in placed if tile.within(reach)]
        self.resolution = max((tile.cell_size for tile in self.tiles), default=30.0)
        self.usual_error = next(error for size, error in USUAL_ERRORS if self.resolution <= size)
        self.assumptions += [note for tile in self.tiles for note in tile.tile.assumptions]
        self.unit_given = all(tile.tile.unit_given for tile in self.tiles)
        if len(self.tiles) > 1:
            self.warnings += step_warnings(self._tiles_in_use(reach))

    def _tiles_in_use(self, reach: float) -> list[tuple[str, Array]]:
        """Each tile that serves a part of the field, by name, with its heights on a lattice over all that it holds."""
        spacing = max(self.resolution, reach / 50)
        east, north = (
            axis.ravel() for axis in np.meshgrid(*[np.arange(-reach - spacing, reach + 2 * spacing, spacing)] * 2)
        )
        missing, parts = np.hypot(east, north) <= reach, []
        for tile in self.tiles:
            if missing.any():
                known = np.isfinite(heights := tile.sample(east, north, []))
                if (missing & known).any():
                    parts.append((PurePath(tile.tile.name).name, np.column_stack([east, north, heights])[known]))
                missing &= ~known
        return parts

    def _set_cleared(self, cleared: bool) -> None:
        for tile in self.tiles:
            tile.cleared, tile.last = cleared, None

    def clear(self, sweep: Sweep, supports: Array, arm: Array | None = None) -> None:
        """Cut a parked machine away, and warn of trees and steps."""
        tracks = Tracks.of(sweep, supports, self.resolution, arm)
        heights = self.heights(tracks.east, tracks.north)
        self.whole_numbers = any(tile.whole_steps for tile in self.tiles)
        if self.resolution <= FINE and tracks.is_bumpy(heights):
            self._set_cleared(True)
            cut = np.nan_to_num(heights - self.heights(tracks.east, tracks.north))
            if said := tracks.cut_warnings(cut):
                heights -= cut
                self.warnings += said
            else:
                self._set_cleared(False)
        self.warnings += step_across(tracks, heights, self.warnings) or tracks.warnings(heights)

    def heights(self, east: Array, north: Array) -> Array:
        """From the first tile that has them; then with seams closed."""
        shape, east, north = east.shape, east.ravel(), north.ravel()
        heights = np.full(len(east), np.nan)
        for patch in (False, True):
            for tile in self.tiles:
                if (missing := np.isnan(heights)).any():
                    others = [other for other in self.tiles if other is not tile] if patch else None
                    heights[missing] = tile.sample(east[missing], north[missing], others)
        return heights.reshape(shape)

    def explain(self, east: float, north: float) -> tuple[str, str]:
        """Nodata, or off the DEM."""
        if under := [tile for tile in self.tiles if tile.holds(*tile.cells(np.array(east), np.array(north)))]:
            if error := under[0].too_high:
                return error.cause, error.remedy
            if self.dem.fill_voids:
                return Message("the DEM has nodata there"), Message("Use a DEM with values under every wheel track")
            return Message("the DEM has nodata there"), Message(
                "Use a DEM with values under every wheel track, or {--fill-voids} if the hole is small"
            )
        cause = Message("it lies off the DEM")
        if not self.tiles:
            tile = self.dem.tiles[0]
            x, y = np.reshape(tile.transform, (2, 3)) @ [1, tile.width / 2, tile.height / 2]
            cause = Message(
                "it lies off the DEM (the pivot is at longitude {longitude}, latitude {latitude}; the DEM is centred on {place})",
                longitude=f"{self.frame.longitude:.4f}",
                latitude=f"{self.frame.latitude:.4f}",
                place="{:.4f}, {:.4f}".format(*transformer(tile.crs, WGS84).transform(x, y)),
            )
        return cause, Message("Check the pivot's position and CRS, or add the missing tile to {--terrain}")

    def review(self, sweep: Sweep, supports: Array) -> None:
        """Warn of coarse heights or cells."""
        if any(tile.whole_steps for tile in self.tiles):
            self.warnings.append(Message("The DEM holds whole metres, so pressures come in steps of 1 m (1.4 psi)."))
        if self.resolution > 1.2 * np.diff(supports).max():
            self.warnings.append(
                Message(
                    "The DEM's cells ({size}) are longer than a span, so rises between towers are smoothed away.",
                    size=Amount(self.resolution, "distance"),
                )
            )
