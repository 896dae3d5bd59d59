"""Ticking the layers that the crew's map shows. The project remembers them."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QMenu

from ..host import say
from ..layers import is_result
from .widgets import tool_button

_TICKED = "pivot_gis/backdrop"


def _offered() -> list[Any]:
    """From the bottom of the layer tree up."""
    return [
        layer
        for layer in reversed(QgsProject.instance().layerTreeRoot().layerOrder())
        if layer.isValid() and not is_result(layer)
        if (layer.isSpatial() if isinstance(layer, QgsVectorLayer) else layer.providerType() == "gdal")
    ]


def chosen_backdrop() -> list[Any]:
    """The layers that are ticked."""
    return [layer for layer in _offered() if layer.customProperty(_TICKED) == "yes"]


def backdrop_button() -> Any:
    """Its menu lists the project's layers."""
    button = tool_button(say("Landmarks or an image for the map"), menu := QMenu(), "mActionAddImage")
    menu.setParent(button, menu.windowFlags())
    menu.aboutToShow.connect(partial(_fill, menu))
    return button


def _fill(menu: Any) -> None:
    menu.clear()
    menu.addAction(say("On the crew's map:")).setEnabled(False)
    for layer in reversed(_offered()):
        action = menu.addAction(layer.name().replace("&", "&&"))
        action.setCheckable(True)
        action.setChecked(layer.customProperty(_TICKED) == "yes")
        action.toggled.connect(partial(_tick, layer.id()))


def _tick(layer_id: str, is_ticked: bool) -> None:
    if layer := QgsProject.instance().mapLayer(layer_id):
        layer.setCustomProperty(_TICKED, "yes" if is_ticked else "")
        QgsProject.instance().setDirty(True)
