"""The raster back end for `osgeo.gdal`.

It works whether or not the host has turned on GDAL's exceptions, and leaves that setting alone.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from osgeo import gdal, osr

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


@contextmanager
def configured(options: Mapping[str, str]) -> Iterator[None]:
    """A block in which GDAL is quiet, and has these options on this thread."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    before = {key: gdal.GetThreadLocalConfigOption(key, None) for key in options}
    for key, value in options.items():
        gdal.SetThreadLocalConfigOption(key, value)
    try:
        yield
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)
        gdal.PopErrorHandler()


def _checked(file: Any) -> Any:
    if file is None or not (file.RasterCount or file.GetSubDatasets()):
        raise RuntimeError(gdal.GetLastErrorMsg() or "it has no bands")
    return file


@contextmanager
def _opened(path: str) -> Iterator[Any]:
    try:
        with configured(READ_OPTIONS):
            yield _checked(gdal.Open(path))
    except RuntimeError as error:
        raise unreadable(path, error) from None


@contextmanager
def keep_open() -> Iterator[None]:
    """GDAL opens a file without parsing its CRS, which is quick, so nothing is kept."""
    yield


def describe(path: str, band: int = 0) -> RasterInfo:
    """What the file says about itself."""
    with _opened(path) as file:
        return _info(file, band)


def read(path: str, window: Window, shape: tuple[int, int], band: int = 0) -> Array:
    """The window (row, column, rows, columns) thinned to `shape`, as floats with NaN for nodata."""
    with _opened(path) as file:
        return _cells(file, window, shape, band)


def read_colours(path: str, window: Window, shape: tuple[int, int]) -> Array:
    """The same, with a third axis of red, green and blue; or of one grey."""
    with _opened(path) as file:
        if table := file.GetRasterBand(1).GetColorTable():
            return from_palette(_cells(file, window, shape), [*map(table.GetColorEntry, range(table.GetCount()))])
        return np.dstack([_cells(file, window, shape, band) for band in range(3 if file.RasterCount > 2 else 1)])


def fetch(
    path: str, window: Window | None, options: Mapping[str, str], opened: Callable[[], object] = bool
) -> tuple[RasterInfo, Array | None]:
    """A GeoTIFF's description and any window of it, with GDAL's `options` on this thread."""
    with configured(options):
        try:
            file = _checked(gdal.OpenEx(path, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, ["GTiff"]))
            info = stamped(_info(file), lambda name: file.GetRasterBand(1).GetMetadataItem(name, "TIFF"))
            opened()
            return info, _cells(file, window, window[2:]) if window else None
        except RuntimeError as error:
            reason = str(error)  # its traceback would keep the file open, and with it what GDAL remembers of the fault
        finally:
            file = None
    raise OSError(reason)


def _info(file: Any, index: int = 0) -> RasterInfo:
    if not file.RasterCount:
        return RasterInfo(0, 0, None, None, 1, 0, "", False, parts=tuple(name for name, _ in file.GetSubDatasets()))
    bands = [file.GetRasterBand(number + 1) for number in range(file.RasterCount)]
    band, transform = bands[index], tuple(file.GetGeoTransform())
    coloured = band.GetColorInterpretation() in (gdal.GCI_RedBand, gdal.GCI_PaletteIndex)
    return RasterInfo(
        file.RasterXSize,
        file.RasterYSize,
        None if transform == (0, 1, 0, 0, 0, 1) else transform,
        file.GetProjection() or None,
        band.GetScale() or 1.0,
        band.GetOffset() or 0.0,
        band.GetUnitType() or "",
        coloured or (file.RasterCount > 2 and band.DataType in (gdal.GDT_Byte, gdal.GDT_UInt16)),
        band.GetDescription() or band.GetMetadataItem("NETCDF_VARNAME") or "",
        band.DataType == gdal.GDT_Byte,
        source=next(iter(file.GetFileList()[1:]), None) if file.GetDriver().ShortName == "VRT" else None,
        in_degrees="degrees_east" in file.GetMetadata().values(),
        block=tuple(band.GetBlockSize()[::-1]),
        bands=tuple(one.GetDescription() for one in bands if one.GetColorInterpretation() != gdal.GCI_AlphaBand),
    )


def _cells(file: Any, window: Window, shape: tuple[int, int], index: int = 0) -> Array:
    def layer(band: Any) -> Array:
        row, column, rows, columns = window
        if (values := band.ReadRaster(column, row, columns, rows, shape[1], shape[0], gdal.GDT_Float64)) is None:
            raise RuntimeError(gdal.GetLastErrorMsg())
        return np.frombuffer(values).reshape(shape)

    bands = [file.GetRasterBand(number + 1) for number in range(file.RasterCount)]
    band, others = bands[index], bands[1:]
    alphas = [other for other in others if other.GetColorInterpretation() == gdal.GCI_AlphaBand]
    # GDAL's mask heeds only an alpha of 8 or 16 bits.
    values, *masks = map(layer, (band, band.GetMaskBand(), *alphas))
    return np.where(np.logical_and.reduce([mask > 0 for mask in masks]), values, np.nan)


class _Writer:
    def __init__(self, path: str, file: Any) -> None:
        self.path, self.file = path, file

    def write(self, row: int, block: Array) -> None:
        self.file.GetRasterBand(1).WriteRaster(0, row, block.shape[1], block.shape[0], block.tobytes())
        self.file.FlushCache()  # compress now, so that no long wait builds up for the end

    def finish(self) -> bytes:
        self.file = None
        handle = gdal.VSIFOpenL(self.path, "rb")
        try:
            return bytes(gdal.VSIFReadL(1, gdal.VSIStatL(self.path).size, handle))
        finally:
            gdal.VSIFCloseL(handle)
            gdal.Unlink(self.path)


def create(width: int, height: int, transform: tuple[float, ...], crs: str, name: str, unit: str) -> RasterWriter:
    """Start a raster whose band has this name and unit."""
    path = f"/vsimem/pivot_gis_{uuid.uuid4().hex}.tif"
    options = [f"{key}={value}" for key, value in geotiff_options(width, height).items()]
    file = gdal.GetDriverByName("GTiff").Create(path, width, height, 1, gdal.GDT_Float32, options)
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    file.SetProjection(reference.ExportToWkt())
    file.SetGeoTransform(transform)
    band = file.GetRasterBand(1)
    band.SetNoDataValue(NODATA)
    band.SetUnitType(unit)
    band.SetDescription(name)
    return _Writer(path, file)
