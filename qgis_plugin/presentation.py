"""Naming, styling and stacking the layers that Processing loads. None is loaded here."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from typing import Any

from qgis.core import QgsLayerTreeLayer, QgsProcessingContext, QgsProcessingLayerPostProcessorInterface
from qgis.PyQt.QtCore import QTimer

Style = Callable[[Any], None]
_RANK, _RUN = "pivot_gis/rank", "pivot_gis/run"
# Processing holds only the C++ half of a post-processor; without a reference here, Python would drop the other.
_WAITING: set[Any] = set()


class Presentation:
    """One run's layers. They go into one group, named for `subject`, in the order added."""

    def __init__(self, context: Any, subject: str) -> None:
        self.context, self.subject, self.fallback = context, "", subject
        self.run, self.count = uuid.uuid4().hex, 0

    def add(self, output: str, label: str, style: Style, visible: bool, on_top: bool = False) -> None:
        """Dress this output when, and if, Processing loads it."""
        if not self.context.willLoadLayerOnCompletion(output):
            return
        details = self.context.layerToLoadOnCompletionDetails(output)
        details.name, details.forceName = label, True
        self.count += 1
        dresser = _Dresser(style, self.subject or self.fallback, self.run, 0 if on_top else self.count, visible)
        _WAITING.add(dresser)
        details.setPostProcessor(dresser)

    def also_load(self, path: str, output: str, label: str, style: Style) -> None:
        """Ask Processing to load, unticked and above the rest, a file whose name only the job could know."""
        self.context.addLayerToLoadOnCompletion(
            path, QgsProcessingContext.LayerDetails(label, self.context.project(), output)
        )
        self.add(path, label, style, visible=False, on_top=True)


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Style, group: str, run: str, rank: int, visible: bool) -> None:
        super().__init__()
        self.style, self.group, self.run, self.rank, self.visible = style, group, run, rank, visible

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self.style(layer)
        layer.triggerRepaint()
        project, layer_id = context.project(), layer.id()
        # Processing stacks layers by file name, which would bury the deficit. Newer releases add them after this call.
        QTimer.singleShot(0, lambda: self.stack(project, layer_id))

    def stack(self, project: Any, layer_id: str) -> None:
        _WAITING.discard(self)
        root = None if project is None else project.layerTreeRoot()
        old = None if root is None else root.findLayer(layer_id)
        if root is None or not isinstance(old, QgsLayerTreeLayer):
            return
        group = next((group for group in root.findGroups() if group.customProperty(_RUN) == self.run), None)
        if group is None:
            group = root.insertGroup(0, self.group)
            group.setCustomProperty(_RUN, self.run)
        node = group.insertLayer(
            sum(child.customProperty(_RANK, -1) < self.rank for child in group.children()), old.layer()
        )
        node.setCustomProperty(_RANK, self.rank)
        node.setItemVisibilityChecked(self.visible)
        node.setExpanded(self.visible)
        old.parent().removeChildNode(old)
        group.setExpanded(False)  # an empty group is drawn closed whatever it says, so open it anew
        group.setExpanded(True)
