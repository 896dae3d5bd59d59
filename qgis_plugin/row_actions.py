"""Actions on a region's rows for QGIS 4, which runs the actions stored in a style only in a trusted project."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsVectorLayer
from qgis.gui import QgsGui, QgsMapLayerAction

from .host import NAME, icon, say
from .layers import is_region


def denies_stored_actions() -> bool:
    """Whether this QGIS asks for trust before it runs the Python in a style. Its first builds were numbered 3.99."""
    return bool(Qgis.versionInt() >= 39900)


class _RowAction(QgsMapLayerAction):
    def canRunUsingLayer(self, layer: Any, *_: object) -> bool:
        return isinstance(layer, QgsVectorLayer) and is_region(layer)


def add_row_actions(open_row: Callable[[str, int, bool], None], parent: Any) -> list[Any]:
    """Offer the workbench and the crew's sheet in a feature's menus, where they are needed. Returns what was added."""
    if not denies_stored_actions():
        return []

    def add(title: str, sheet: bool) -> Any:
        action = _RowAction(f"{NAME}: {title}", parent, QgsMapLayerAction.Target.SingleFeature, icon())
        action.triggeredForFeatureV2.connect(lambda layer, feature, _: open_row(layer.id(), feature.id(), sheet))
        QgsGui.mapLayerActionRegistry().addMapLayerAction(action)
        return action

    return [add(say("Open in the workbench"), False), add(say("Open the crew's sheet"), True)]


def remove_row_actions(actions: list[Any]) -> None:
    """Take back what `add_row_actions` gave."""
    while actions:
        QgsGui.mapLayerActionRegistry().removeMapLayerAction(action := actions.pop())
        action.deleteLater()
