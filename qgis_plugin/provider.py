"""The Processing provider."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingProvider

from .algorithms import ALGORITHMS
from .host import icon


class Provider(QgsProcessingProvider):
    """Lists the algorithms."""

    def id(self) -> str:
        """The prefix of every algorithm's id."""
        return "pivotgis"

    def name(self) -> str:
        """The name in the toolbox."""
        return "Pivot GIS"

    def icon(self) -> Any:
        """The icon in the toolbox."""
        return icon()

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        """Rasters are always GeoTIFFs."""
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """Each raster extension with GDAL's name for its format, which is what QGIS 4 asks for."""
        return [("GTiff", extension) for extension in self.supportedOutputRasterLayerExtensions()]

    def loadAlgorithms(self) -> None:
        """Add each algorithm."""
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
