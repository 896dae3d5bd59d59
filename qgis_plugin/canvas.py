"""Bringing a result into view."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsProject
from qgis.PyQt.QtWidgets import QStackedWidget, QWidget


def zoom_to(canvas: Any, box: Any, crs: Any) -> None:
    """Show a rectangle, with a margin. A project that is empty, or whose CRS does not reach there, takes this one."""
    project = QgsProject.instance()
    try:
        shown = QgsCoordinateTransform(crs, project.crs(), project).transformBoundingBox(box)
    except QgsCsException:
        shown = None
    if shown is None or not project.crs().isValid() or not project.count():
        project.setCrs(crs)
        shown = box
    canvas.setDestinationCrs(project.crs())
    canvas.setExtent(shown.buffered(0.08 * shown.width()))
    canvas.refresh()


def bring_forward(canvas: Any) -> None:
    """QGIS's welcome page hides the map, and the messages over it, until a layer is added.

    In QGIS 3 it shares a stack of pages with the map. In QGIS 4 it floats over the map, apart from that stack.
    """
    for widget in canvas.window().findChildren(QWidget):
        if widget.inherits("QgsWelcomeScreen"):
            widget.hide()
    page = canvas
    while (holder := page.parentWidget()) is not None:
        if isinstance(holder, QStackedWidget):
            holder.setCurrentWidget(page)
        page = holder
