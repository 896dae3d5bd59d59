"""The raster back end for rasterio."""

from __future__ import annotations

import functools
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import rasterio
from rasterio._err import CPLE_BaseError  # GDAL's own errors have no public base class
from rasterio.crs import CRS
from rasterio.enums import ColorInterp
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from ...arrays import Array
from .interface import (
    NODATA,
    READ_OPTIONS,
    RasterInfo,
    RasterWriter,
    Window,
    from_palette,
    geotiff_options,
    stamped,
    unreadable,
)

_FAILURES = (RasterioError, CPLE_BaseError, ValueError, IndexError)
_THREAD = threading.local()


@contextmanager
def keep_open() -> Iterator[None]:
    """Within this block, this thread keeps its last few files open: opening one costs more than reading a field from it."""
    files: dict[str, Any] = {}
    _THREAD.files = files
    try:
        with rasterio.Env(**READ_OPTIONS):
            yield
    finally:
        del _THREAD.files
        for file in files.values():
            file.close()


@contextmanager
def _opened(path: str) -> Iterator[Any]:
    files = getattr(_THREAD, "files", None)
    if files is None or (path not in files and len(files) >= 8):
        with rasterio.Env(**READ_OPTIONS), rasterio.open(path) as file:
            yield file
        return
    if path not in files:
        files[path] = rasterio.open(path)
    yield files[path]


def describe(path: str, band: int = 0) -> RasterInfo:
    """What the file says about itself."""
    try:
        with warnings.catch_warnings(), rasterio.Env(**READ_OPTIONS):
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with rasterio.open(path) as file:
                return _info(file, band)
    except _FAILURES as error:
        raise unreadable(path, error) from None


def read(path: str, window: Window, shape: tuple[int, int], band: int = 0) -> Array:
    """The window (row, column, rows, columns) thinned to `shape`, as floats with NaN for nodata."""
    try:
        with _opened(path) as file:
            return _cells(file, window, shape, band)
    except _FAILURES as error:
        raise unreadable(path, error.__cause__ or error) from None


def read_colours(path: str, window: Window, shape: tuple[int, int]) -> Array:
    """The same, with a third axis of red, green and blue; or of one grey."""
    try:
        with _opened(path) as file:
            if file.colorinterp[0] == ColorInterp.palette:
                return from_palette(_cells(file, window, shape), [*file.colormap(1).values()])
            return np.dstack([_cells(file, window, shape, band) for band in range(3 if file.count > 2 else 1)])
    except _FAILURES as error:
        raise unreadable(path, error.__cause__ or error) from None


def fetch(
    path: str, window: Window | None, options: Mapping[str, str], opened: Callable[[], object] = bool
) -> tuple[RasterInfo, Array | None]:
    """A GeoTIFF's description and any window of it, with GDAL's `options` on this thread."""
    try:
        with rasterio.Env(**options), rasterio.open(path, driver="GTiff") as file:
            info = stamped(_info(file), lambda name: file.get_tag_item(name, "TIFF", bidx=1))
            opened()
            return info, _cells(file, window, window[2:]) if window else None
    except _FAILURES as error:
        raise OSError(str(error.__cause__ or error)) from None


def _info(file: Any, index: int = 0) -> RasterInfo:
    if not file.count and (parts := file.tags(ns="SUBDATASETS")):
        names = tuple(name for key, name in parts.items() if key.endswith("_NAME"))
        return RasterInfo(0, 0, None, None, 1, 0, "", False, parts=names)
    return RasterInfo(
        file.width,
        file.height,
        None if file.transform.is_identity else file.transform.to_gdal(),
        file.crs.to_wkt() if file.crs else None,
        file.scales[index],
        file.offsets[index],
        file.units[index] or "",
        file.colorinterp[index] in (ColorInterp.red, ColorInterp.palette)
        or (file.count > 2 and file.dtypes[index] in ("uint8", "uint16")),
        file.descriptions[index] or file.tags(index + 1).get("NETCDF_VARNAME", ""),
        file.dtypes[index] == "uint8",
        source=next(iter(file.files[1:]), None) if file.driver == "VRT" else None,
        in_degrees="degrees_east" in file.tags().values(),
        block=file.block_shapes[0],
        bands=tuple(
            name or ""
            for name, kind in zip(file.descriptions, file.colorinterp, strict=True)
            if kind != ColorInterp.alpha
        ),
    )


def _cells(file: Any, window: Window, shape: tuple[int, int], index: int = 0) -> Array:
    row, column, rows, columns = window
    part = {"window": ((row, row + rows), (column, column + columns)), "out_shape": shape}
    values = file.read(index + 1, out_dtype="float64", **part)
    known = file.read_masks(index + 1, **part) > 0
    if file.count > 1 and ColorInterp.alpha in file.colorinterp[1:]:  # the mask heeds only 8 or 16 bits of it
        known &= file.read(file.colorinterp.index(ColorInterp.alpha) + 1, **part) > 0
    return np.where(known, values, np.nan)


@functools.lru_cache(maxsize=16)
def _crs(text: str) -> Any:
    return CRS.from_user_input(text)


class _Writer:
    def __init__(self, memory: Any, file: Any) -> None:
        self.memory, self.file = memory, file

    def write(self, row: int, block: Array) -> None:
        self.file.write(block[None], window=((row, row + len(block)), (0, block.shape[1])))

    def finish(self) -> bytes:
        self.file.close()
        with self.memory:
            return bytes(self.memory.getbuffer())


def create(width: int, height: int, transform: tuple[float, ...], crs: str, name: str, unit: str) -> RasterWriter:
    """Start a raster whose band has this name and unit."""
    memory = MemoryFile()
    file = memory.open(
        driver="GTiff",
        width=width,
        height=height,
        count=1,
        dtype="float32",
        nodata=NODATA,
        crs=_crs(crs),
        transform=Affine.from_gdal(*transform),
        **geotiff_options(width, height),
    )
    file.units, file.descriptions = (unit,), (name,)
    return _Writer(memory, file)
