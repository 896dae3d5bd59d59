"""Naming, styling and stacking the layers that Processing loads. None is loaded here."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtXml import QDomDocument

from .groups import place

Style = Callable[[Any], None]
# Processing holds only the C++ half of a post-processor; without a reference here, Python would drop the other.
_WAITING: set[Any] = set()


def stored_with(uri: str, properties: dict[str, str] | None = None) -> Style:
    """The style of a job's file, for a layer of that file or of a copy; with further `properties`."""

    def apply(layer: Any) -> None:
        if layer.source() == uri:
            layer.loadDefaultStyle()
        else:
            original = type(layer)(uri, "", "ogr" if isinstance(layer, QgsVectorLayer) else "gdal")
            original.exportNamedStyle(document := QDomDocument())
            if not layer.importNamedStyle(document)[0]:  # a copy in a format with no shapes
                return
        for name, value in (properties or {}).items():
            layer.setCustomProperty(name, value)

    return apply


class Presentation:
    """One run's layers. They go into one group, named for `subject`, in the order added.

    `announce` is called with the first raster that arrives.
    """

    def __init__(self, context: Any, subject: str) -> None:
        self.context, self.subject, self.fallback = context, "", subject
        self.run, self.count = uuid.uuid4().hex, 0
        self.announce: list[Callable[[Any], None]] = []

    def add(self, output: str, label: str, style: Style, visible: bool, on_top: bool = False) -> None:
        """Dress this output when, and if, Processing loads it."""
        if not self.context.willLoadLayerOnCompletion(output):
            return
        details = self.context.layerToLoadOnCompletionDetails(output)
        details.name, details.forceName = label, True
        self.count += 1
        title, rank = self.subject or self.fallback, 0 if on_top else self.count
        dresser = _Dresser(style, partial(place, run=self.run, title=title, rank=rank, visible=visible), self.announce)
        _WAITING.add(dresser)
        details.setPostProcessor(dresser)

    def also_load(self, path: str, output: str, label: str, style: Style) -> None:
        """Ask Processing to load, above the rest, a file whose name only the job could know."""
        self.context.addLayerToLoadOnCompletion(
            path, QgsProcessingContext.LayerDetails(label, self.context.project(), output)
        )
        self.add(path, label, style, visible=True, on_top=True)


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Style, move: Callable[[Any, Any], None], announce: list[Callable[[Any], None]]) -> None:
        super().__init__()
        self.style, self.move, self.announce = style, move, announce

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self.style(layer)
        layer.triggerRepaint()
        # Processing stacks layers by file name, which would bury the deficit. Newer releases add them after this call.
        QTimer.singleShot(0, partial(self.stack, context.project(), layer.id()))

    def stack(self, project: Any, layer_id: str) -> None:
        _WAITING.discard(self)
        if project is not None and (layer := project.mapLayer(layer_id)) is not None:
            self.move(project, layer)
            while self.announce and not isinstance(layer, QgsVectorLayer):
                self.announce.pop()(layer)
