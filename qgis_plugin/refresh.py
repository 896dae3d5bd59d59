"""Making loaded layers show a file that a run has replaced.

QGIS shares one open dataset among all layers of a path. While one of them lives, even a new layer
shows the old content.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsDataProvider, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot

from .groups import result_groups
from .layers import file_of
from .workbench.layout import fill_layout, layouts_of, mapped_layers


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
    """Lives on the main thread, where Qt delivers its signals whichever thread emits them."""

    written = pyqtSignal(list, str, dict)
    mapped = pyqtSignal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.written.connect(self.refresh)
        self.mapped.connect(self.renew_layouts)

    @pyqtSlot(object, object)  # type: ignore[untyped-decorator]
    def renew_layouts(self, folder: Path, outcome: Any) -> None:
        """A print layout of this folder now shows the new maps, and must not keep the old verdict over them."""
        for layout in layouts_of(folder):
            if layers := mapped_layers(layout):
                self.refresh([str(folder)], "", {})  # the frame follows the layers' new extent
                fill_layout(layout, layers, outcome)

    @pyqtSlot(list, str, dict)  # type: ignore[untyped-decorator]
    def refresh(self, paths: list[str], title: str, labels: dict[str, str]) -> None:
        """Reopen the project's layers of these files, and of the files in these folders.

        An earlier run's group that now shows this run's layers, whose sources have `labels`, takes its `title`.
        """
        places = {Path(path.partition("|")[0]).resolve() for path in paths}
        for layer in QgsProject.instance().mapLayers().values():
            if (file := file_of(layer)) and places & {file, *file.parents} and not layer.isEditable():
                _reopen(layer)
        for group in result_groups(QgsProject.instance()):
            for layer in filter(None, (node.layer() for node in group.findLayers())):
                if layer.source() in labels:
                    group.setName(title)
                    layer.setName(labels[layer.source()])
                    layer.loadDefaultStyle()


REFRESHER = _Refresher()
