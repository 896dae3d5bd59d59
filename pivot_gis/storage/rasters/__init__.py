"""Rasters, through rasterio or, inside QGIS, through `osgeo.gdal`."""

from __future__ import annotations

import importlib
import sys
from typing import cast

from ...errors import MissingLibraryError
from .interface import NODATA, Backend, RasterInfo, RasterWriter, Window

__all__ = ["NODATA", "Backend", "RasterInfo", "RasterWriter", "Window", "backend"]


def backend() -> Backend:
    """The raster library to use. Inside QGIS, rasterio would load a second GDAL and could crash it."""
    if "qgis.core" in sys.modules:  # the plugin words a failed import, and must not advise pip
        return cast(Backend, importlib.import_module(".with_gdal", __name__))
    for name in ("with_rasterio", "with_gdal"):
        try:
            return cast(Backend, importlib.import_module(f".{name}", __name__))
        except ImportError:
            continue
    raise MissingLibraryError("Rasters need rasterio or GDAL's Python bindings. Run: pip install rasterio")
