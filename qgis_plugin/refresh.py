"""Making loaded layers show a file that a run has replaced.

QGIS shares one open dataset among all layers of a path. While one of them lives, even a new layer
shows the old content.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsDataProvider, QgsProject, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot


def _file_of(layer: Any) -> Path | None:
    """The file that a layer shows, if it shows one."""
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path).resolve() if path else None


def _reopen(layer: Any) -> None:
    layer.reload()
    provider = layer.dataProvider()
    if isinstance(layer, QgsVectorLayer):
        layer.updateFields()  # their names carry the units
        layer.updateExtents()
    elif provider and provider.extent() != layer.extent():  # a raster keeps its old place and CRS through `reload`
        layer.setDataSource(layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
    layer.triggerRepaint()


class _Refresher(QObject):
    """Lives on the main thread, where Qt delivers `written` whichever thread emits it."""

    written = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__()
        self.written.connect(self.refresh)

    @pyqtSlot(list)  # type: ignore[untyped-decorator]
    def refresh(self, paths: list[str]) -> None:
        """Reopen the project's layers of these files, and of the files in these folders."""
        places = {Path(path.partition("|")[0]).resolve() for path in paths}
        for layer in QgsProject.instance().mapLayers().values():
            if (file := _file_of(layer)) and places & {file, *file.parents} and not layer.isEditable():
                _reopen(layer)


REFRESHER = _Refresher()
