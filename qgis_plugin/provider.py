"""The Processing provider."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingProvider

from .algorithms import ALGORITHMS
from .host import icon, missing_libraries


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

    def warningMessage(self) -> str:
        """Shown over each dialog while a library is missing."""
        return missing_libraries()

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        """Rasters are always GeoTIFFs."""
        return ["tif", "tiff"]

    def loadAlgorithms(self) -> None:
        """Add each algorithm."""
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
