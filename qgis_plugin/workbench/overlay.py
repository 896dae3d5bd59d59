"""The current pivot on the canvas: a live map, and the lateral at its bearing. It is no layer, and is not saved."""

from __future__ import annotations

import contextlib
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvasItem
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPolygonF, QTransform

from ..canvas import zoom_to
from ..layers import is_result
from .profile import INK, STARVED, WATER, pen


class Overlay(QgsMapCanvasItem):
    """Draws a `view`'s picture if it `shows_picture`, with a `profile`'s towers and an `outlet`."""

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.canvas, self.shows_picture = canvas, True
        self.view: Any = None
        self.profile: Any = None
        self.outlet: Any = None
        self.image: Any = None
        self.edge = QPolygonF()
        self.crs = QgsCoordinateReferenceSystem()
        self._crs_text = ""

    def show_view(self, view: Any) -> None:
        """A new result, or none."""
        self.view = view
        if view:
            picture, text = view.picture, view.lateral.crs
            self.image = QImage(picture.pixels, picture.width, picture.height, QImage.Format.Format_RGBA8888).copy()
            left, _, right, top = picture.box
            cell = (right - left) / picture.width
            self.edge = QPolygonF([QPointF((x - left) / cell, (top - y) / cell) for x, y in picture.edge])
            if text != self._crs_text and self.crs.createFromUserInput(text):
                self._crs_text = text
        self.update()

    def zoom(self, only_if_unseen: bool = False) -> None:
        """Bring the field into view."""
        if self.view:
            box = QgsRectangle(*self.view.picture.box)
            with contextlib.suppress(QgsCsException):
                own, seen = self._transform().transformBoundingBox(box), self.canvas.extent()
                if only_if_unseen and seen.contains(own.center()) and 0.1 < own.height() / seen.height() < 1.2:
                    return
            zoom_to(self.canvas, box, self.crs)

    def polar(self, point: Any) -> tuple[float, float] | None:
        """A point of the canvas as an azimuth and a distance."""
        with contextlib.suppress(QgsCsException):
            own = QgsCoordinateTransform(self.canvas.mapSettings().destinationCrs(), self.crs, QgsProject.instance())
            if self.view:
                found: tuple[float, float] = self.view.lateral.polar(*own.transform(point))
                return found
        return None

    def _transform(self) -> Any:
        return QgsCoordinateTransform(self.crs, self.canvas.mapSettings().destinationCrs(), QgsProject.instance())

    def boundingRect(self) -> Any:
        """The whole canvas."""
        return QRectF(self.canvas.rect())

    def updatePosition(self) -> None:
        """The canvas has moved."""
        self.prepareGeometryChange()
        self.update()

    def paint(self, painter: Any, option: Any = None, widget: Any = None) -> None:
        """All of it."""
        if not (self.view and self.profile):
            return
        transform, (left, bottom, right, top) = self._transform(), self.view.picture.box
        hinge, bend = self.profile.hinge or (self.profile.pipe[-1][0], self.profile.end)
        try:
            corner, east, south, *joints = (
                self.toCanvasCoordinates(transform.transform(QgsPointXY(*point)))
                for point in (
                    (left, top),
                    (right, top),
                    (left, bottom),
                    self.view.lateral.centre,
                    bend,
                    self.profile.end,
                )
            )
        except QgsCsException:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.shows_picture:
            across, down = (east - corner) / self.image.width(), (south - corner) / self.image.height()
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            is_over_results = any(map(is_result, self.canvas.layers()))  # which must not show through
            painter.setOpacity(1 if is_over_results else 0.8)
            painter.setTransform(QTransform(across.x(), across.y(), down.x(), down.y(), corner.x(), corner.y()), True)
            painter.drawImage(0, 0, self.image)
            (stroke := pen(INK, 1)).setCosmetic(True)
            painter.setPen(stroke)
            painter.drawPolyline(self.edge)
            painter.restore()
        self._draw_lateral(painter, hinge, *joints)

    def _draw_lateral(self, painter: Any, hinge: float, centre: Any, bend: Any, end: Any) -> None:
        length = self.profile.pipe[-1][0]

        def at(distance: float) -> Any:
            if distance <= hinge or hinge >= length:
                return centre + (bend - centre) * (distance / hinge)
            return bend + (end - bend) * ((distance - hinge) / (length - hinge))

        def draw(start: float, stop: float) -> None:
            painter.drawPolyline(QPolygonF([at(start), at(min(max(hinge, start), stop)), at(stop)]))

        for stroke in (pen("white", 7), pen(WATER, 3.5)):
            painter.setPen(stroke)
            draw(0, length)
        painter.setPen(pen(STARVED, 3.5))
        for stretch in self.profile.starved:
            draw(*stretch)
        painter.setPen(pen(INK, 1.2))
        painter.setBrush(QColor("white"))
        for distance, _ in self.profile.towers:
            painter.drawEllipse(at(distance), 3.5, 3.5)
        if self.outlet:
            painter.setPen(pen(INK, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(at(self.outlet.distance), 8, 8)
