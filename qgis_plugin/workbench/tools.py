"""What the mouse does on the map: draw a pivot, pick an outline, or turn the lateral."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsCsException,
    QgsDistanceArea,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QToolTip

from ..layers import is_region, is_result
from .profile import WATER

_LEFT, _KINDS = Qt.MouseButton.LeftButton, QgsWkbTypes.GeometryType
_SLIP = 5  # pixels that a hand moves in a click


class DrawTool(QgsMapTool):
    """Drag from the centre to the end of the pipe, or click both. `drawn` gives the centre, and the length in metres."""

    drawn = pyqtSignal(object, float)

    def __init__(self, canvas: Any, length_text: Callable[[float], str]) -> None:
        super().__init__(canvas)
        self.length_text, self.band = length_text, QgsRubberBand(canvas, _KINDS.LineGeometry)
        self.centre: Any = None
        self.band.setColor(QColor(WATER))  # noqa: QGS202
        self.band.setWidth(2)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasPressEvent(self, event: Any) -> None:
        """The first press sets the centre, and the right button takes it back."""
        if event.button() != _LEFT:
            self._reset()
        elif self.centre is None:
            self.centre = event.mapPoint()

    def canvasMoveEvent(self, event: Any) -> None:
        """Show the circle and its length."""
        if self.centre is not None:
            end = event.mapPoint()
            self.band.setToGeometry(QgsGeometry.fromPolylineXY([self.centre, end, *self._circle(end)]), None)
            QToolTip.showText(
                self.canvas().mapToGlobal(event.pixelPoint()), self.length_text(self._length(end)), self.canvas()
            )

    def canvasReleaseEvent(self, event: Any) -> None:
        """Away from the centre, this is the end of the pipe."""
        if (centre := self.centre) is not None and (
            self.toCanvasCoordinates(centre) - event.pixelPoint()
        ).manhattanLength() > _SLIP:
            length = self._length(event.mapPoint())
            self._reset()
            self.drawn.emit(centre, length)

    def keyPressEvent(self, event: Any) -> None:
        """Escape takes the centre back."""
        if event.key() == Qt.Key.Key_Escape:
            self._reset()

    def deactivate(self) -> None:
        """Leave nothing on the map."""
        self._reset()
        super().deactivate()

    def _reset(self) -> None:
        self.centre = None
        self.band.reset(_KINDS.LineGeometry)
        QToolTip.hideText()

    def _circle(self, end: Any) -> list[Any]:
        radius, start = self.centre.distance(end), self.centre.azimuth(end)
        return [self.centre.project(radius, start + angle) for angle in range(0, 361, 5)]

    def _length(self, end: Any) -> float:
        """On the ellipsoid, since a web map's metres are not the ground's."""
        ruler = QgsDistanceArea()
        ruler.setSourceCrs(self.canvas().mapSettings().destinationCrs(), QgsProject.instance().transformContext())
        with contextlib.suppress(QgsCsException):
            if ruler.setEllipsoid("WGS84"):
                return float(ruler.measureLine(self.centre, end))
        return 0.0


class PickTool(QgsMapTool):
    """`picked` gives the top layer that has an outline under the click, and its smallest there; or None twice."""

    picked = pyqtSignal(object, object)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def canvasReleaseEvent(self, event: Any) -> None:
        """Look through the visible layers."""
        point, reach = event.mapPoint(), self.searchRadiusMU(self.canvas())
        box = QgsRectangle(
            QgsPointXY(point.x() - reach, point.y() - reach), QgsPointXY(point.x() + reach, point.y() + reach)
        )
        for layer in self.canvas().layers():
            is_outlines = isinstance(layer, QgsVectorLayer) and layer.geometryType() in (
                _KINDS.PolygonGeometry,
                _KINDS.LineGeometry,
            )
            if is_outlines and (is_region(layer) or not is_result(layer)):
                request = QgsFeatureRequest(self.toLayerCoordinates(layer, box))
                if found := [*layer.getFeatures(request.setFlags(QgsFeatureRequest.Flag.ExactIntersect))]:
                    self.picked.emit(layer, min(found, key=lambda one: one.geometry().boundingBox().area()))
                    return
        self.picked.emit(None, None)


class TurnTool(QgsMapTool):
    """`dragged` gives the point to turn the lateral to, and `pointed` the one under the mouse."""

    dragged = pyqtSignal(object)
    pointed = pyqtSignal(object)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.ArrowCursor)

    def canvasPressEvent(self, event: Any) -> None:
        """A click turns it too."""
        self.canvasMoveEvent(event)

    def canvasMoveEvent(self, event: Any) -> None:
        """Follow the mouse."""
        if event.buttons() & _LEFT:
            self.dragged.emit(event.mapPoint())
        self.pointed.emit(event.mapPoint())
