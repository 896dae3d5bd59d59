"""The raster back end for `osgeo.gdal`.

It works whether or not the host has turned on GDAL's exceptions, and leaves that setting alone.
"""

from __future__ import annotations

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from osgeo import gdal, osr

from ...arrays import Array
from .interface import NODATA, READ_OPTIONS, RasterInfo, RasterWriter, geotiff_options, unreadable


@contextmanager
def _opened(path: str) -> Iterator[Any]:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    before = {key: gdal.GetThreadLocalConfigOption(key, None) for key in READ_OPTIONS}
    for key, value in READ_OPTIONS.items():
        gdal.SetThreadLocalConfigOption(key, value)
    try:
        file = gdal.Open(path)
        if file is None or not (file.RasterCount or file.GetSubDatasets()):
            raise RuntimeError(gdal.GetLastErrorMsg() or "it has no bands")
        yield file
    except RuntimeError as error:
        raise unreadable(path, error) from None
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)
        gdal.PopErrorHandler()


@contextmanager
def keep_open() -> Iterator[None]:
    """GDAL opens a file without parsing its CRS, which is quick, so nothing is kept."""
    yield


def describe(path: str) -> RasterInfo:
    """What the file says about itself."""
    with _opened(path) as file:
        if not file.RasterCount:
            return RasterInfo(0, 0, None, None, 1, 0, "", False, parts=tuple(name for name, _ in file.GetSubDatasets()))
        band, transform = file.GetRasterBand(1), tuple(file.GetGeoTransform())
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
        )


def read(path: str, window: tuple[int, int, int, int], shape: tuple[int, int]) -> Array:
    """The window (row, column, rows, columns) thinned to `shape`, as floats with NaN for nodata."""
    row, column, rows, columns = window
    with _opened(path) as file:
        band, *others = (file.GetRasterBand(number + 1) for number in range(file.RasterCount))
        alphas = [other for other in others if other.GetColorInterpretation() == gdal.GCI_AlphaBand]
        values, *masks = (
            one.ReadRaster(column, row, columns, rows, shape[1], shape[0], gdal.GDT_Float64)
            for one in (band, band.GetMaskBand(), *alphas)  # GDAL's mask heeds only an alpha of 8 or 16 bits
        )
        if values is None or any(mask is None for mask in masks):
            raise RuntimeError(gdal.GetLastErrorMsg())
    known = np.logical_and.reduce([np.frombuffer(mask) > 0 for mask in masks])
    return np.where(known, np.frombuffer(values), np.nan).reshape(shape)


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
