"""What a raster back end provides."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...maps.grid import STRIP_ROWS
from ...messages import Message

NODATA = -9999.0
_TILE = STRIP_ROWS // 2  # cells; a tile of this size is compressed within the processor's cache
Window = tuple[int, int, int, int]  # row, column, rows, columns
# Left alone, GDAL drops a file beside a .gz that it reads, and remembers the content of one that has been replaced.
READ_OPTIONS = {"GTIFF_REPORT_COMPD_CS": "YES", "CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO", "CPL_VSIL_GZIP_SAVE_INFO": "NO"}


def geotiff_options(width: int, height: int) -> dict[str, str]:
    """GDAL's creation options. A small raster gets one tile that just holds it, so no padding is compressed."""
    block_width, block_height = (str(_TILE if size > STRIP_ROWS else -(-size // 16) * 16) for size in (width, height))
    return {"TILED": "YES", "BLOCKXSIZE": block_width, "BLOCKYSIZE": block_height, "COMPRESS": "DEFLATE", "ZLEVEL": "1"}


@dataclass(frozen=True)
class RasterInfo:
    """One band of a raster. `transform` is in GDAL's order, and None if the file is not placed.

    `name` is the band's, and `bands` has the names of all but those of opacity.
    A file of several rasters has no band, and lists GDAL's names for them in `parts`.
    `source` is a VRT's first file, and `in_degrees` says that a NetCDF's axes are longitude and latitude.
    `block` is the rows and columns that are stored together. `fetch` adds a `stamp`, which changes with the content.
    """

    width: int
    height: int
    transform: tuple[float, ...] | None
    crs: str | None
    scale: float
    offset: float
    unit: str
    is_picture: bool
    name: str = ""
    eight_bit: bool = False
    parts: tuple[str, ...] = ()
    source: str | None = None
    in_degrees: bool = False
    block: tuple[int, int] = (1, 1)
    stamp: int = 0
    bands: tuple[str, ...] = ()


def stamped(info: RasterInfo, tiff_item: Callable[[str], str | None]) -> RasterInfo:
    """With the sum of some blocks' places and sizes. In a compressed GeoTIFF, any change moves those after it."""
    down, across = (info.height - 1) // info.block[0], (info.width - 1) // info.block[1]
    names = {f"BLOCK_{kind}_{across * n // 8}_{down * n // 8}" for n in range(9) for kind in ("OFFSET", "SIZE")}
    return replace(info, stamp=sum(int(tiff_item(name) or 0) for name in names))


def from_palette(indexes: Array, palette: Sequence[Sequence[int]]) -> Array:
    """Red, green and blue from a table of those and alpha; NaN where transparent."""
    table = np.array([*palette, (0, 0, 0, 0)], float)
    table[table[:, 3] == 0] = np.nan
    return np.asarray(table[np.nan_to_num(indexes, nan=len(palette)).clip(0, len(palette)).astype(int), :3])


class RasterWriter(Protocol):
    """A float32 GeoTIFF built in memory. Python then writes it, because GDAL can miss a full disk."""

    def write(self, row: int, block: Array) -> None:
        """Store whole rows, starting at `row`."""

    def finish(self) -> bytes:
        """Release the raster and return the file's content."""


class Backend(Protocol):
    """The functions of a back end module. None of them keeps a file open, unless told to."""

    def keep_open(self) -> AbstractContextManager[None]:
        """A block within which this thread may keep files open from one read to the next."""

    def describe(self, path: str, band: int = 0) -> RasterInfo:
        """What the file says about itself, and about this band. The first is 0."""

    def read(self, path: str, window: Window, shape: tuple[int, int], band: int = 0) -> Array:
        """The window (row, column, rows, columns) thinned to `shape`, as floats with NaN for nodata or alpha 0."""

    def read_colours(self, path: str, window: Window, shape: tuple[int, int]) -> Array:
        """The same, with a third axis of red, green and blue; or of one grey."""

    def fetch(
        self, path: str, window: Window | None, options: Mapping[str, str], opened: Callable[[], object] = bool
    ) -> tuple[RasterInfo, Array | None]:
        """A GeoTIFF's description and any window of it, with GDAL's `options` on this thread. It raises `OSError`.

        `opened` is called once the description has been read, before the window is.
        """

    def create(
        self, width: int, height: int, transform: tuple[float, ...], crs: str, name: str, unit: str
    ) -> RasterWriter:
        """Start a raster whose band has this name and unit."""


def unreadable(path: str, reason: object) -> InputError:
    """The error for a file that GDAL cannot open or read."""
    return InputError(
        Message("the file cannot be read as a raster ({reason})", reason=str(reason).strip().rstrip(".")),
        "Check that it is whole and opens in QGIS, or export it again as a GeoTIFF",
        path,
    )
