"""The lateral from the side: pressure above, and the pipe on its ground below."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from pivot_gis import Wording

from ..host import say

INK, WATER, STARVED = "#1a1a1a", "#0072b2", "#d55e00"
_Place = Callable[[float, float], Any]
_ALIGN = Qt.AlignmentFlag


def pen(colour: str, width: float, style: Any = Qt.PenStyle.SolidLine) -> Any:
    """With flat ends, so that a stretch is as long as it says."""
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap)


class ProfileView(QWidget):
    """Draws a `profile`, and an `outlet` on it. `hovered` gives the distance under the mouse, or None."""

    hovered = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.profile: Any = None
        self.outlet: Any = None
        self.wording = Wording()
        self._font = QFont(self.font())
        self._font.setPointSizeF(0.85 * max(self.font().pointSizeF(), 9))
        self._line = QFontMetrics(self._font).height()
        self.setMouseTracking(True)
        self.setMinimumHeight(11 * self._line)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def _area(self) -> Any:
        return QRectF(self.rect()).adjusted(2.9 * self._line, 1.2 * self._line, -0.8 * self._line, -2.3 * self._line)

    def mouseMoveEvent(self, event: Any) -> None:
        """Ask for the outlet there."""
        if self.profile:
            area = self._area()
            self.hovered.emit((event.pos().x() - area.left()) / area.width() * self.profile.pipe[-1][0])

    def leaveEvent(self, event: Any) -> None:
        """And for none."""
        self.hovered.emit(None)

    def paintEvent(self, event: Any) -> None:
        """All of it."""
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("white"))
        if self.profile:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self._font)
            self._draw(painter, self.profile, self._area())
        painter.end()

    def _draw(self, painter: Any, profile: Any, area: Any) -> None:
        upper, lower = (
            area.adjusted(0, 0, 0, -0.48 * area.height()),
            area.adjusted(0, 0.52 * area.height() + self._line, 0, 0),
        )
        heads = [value for _, value in (*profile.pressure, *profile.required, *filter(None, [profile.gun]))]
        heights = [value for _, value in (*profile.ground, *profile.pipe, *profile.towers)]
        head = self._axes(painter, upper, min(0, *heads), 1.05 * max(heads))
        height = self._axes(painter, lower, min(heights) - 0.1 * (max(heights) - min(heights)), max(heights))

        def draw(line: list[tuple[float, float]], place: _Place, stroke: Any) -> None:
            painter.setPen(stroke)
            painter.drawPolyline(QPolygonF([place(*point) for point in line]))

        (shade := QColor(STARVED)).setAlpha(55)
        for start, end in profile.starved:
            left, right = head(start, 0).x(), head(end, 0).x()
            painter.fillRect(QRectF(min(left, right - 3), area.top(), max(right - left, 3), area.height()), shade)
        ground = [height(*point) for point in profile.ground]
        painter.setPen(pen("#7f6a4a", 1))
        painter.setBrush(QColor("#d9c9a8"))
        painter.drawPolygon(
            QPolygonF([QPointF(ground[0].x(), lower.bottom()), *ground, QPointF(ground[-1].x(), lower.bottom())])
        )
        for foot, top in zip(profile.towers, profile.pipe, strict=False):
            draw([foot, top], height, pen(INK, 1))
        draw(profile.pipe, height, pen(INK, 2))
        draw(profile.required, head, pen(INK, 1, Qt.PenStyle.DashLine))
        draw(profile.pressure, head, pen(WATER, 2))
        if profile.gun:
            painter.setPen(pen(INK, 1))
            painter.setBrush(QColor("white"))
            painter.drawRect(QRectF(head(*profile.gun) - QPointF(3, 3), head(*profile.gun) + QPointF(3, 3)))
        if self.outlet:
            point = head(self.outlet.distance, self.outlet.pressure)
            painter.setPen(pen("#555555", 1))
            painter.drawLine(QPointF(point.x(), area.top()), QPointF(point.x(), area.bottom()))
            painter.setBrush(QColor(WATER))
            painter.drawEllipse(point, 3, 3)
        self._write(painter, area, lower, head)

    def _axes(self, painter: Any, box: Any, low: float, high: float) -> _Place:
        """Draw the grid of one panel, and return its scale."""
        length, span = self.profile.pipe[-1][0], max(high - low, 1e-6)

        def place(distance: float, value: float) -> Any:
            return QPointF(
                box.left() + distance / length * box.width(), box.bottom() - (value - low) / span * box.height()
            )

        for value in _ticks(low, high, box.height() / (1.3 * self._line)):
            y = place(0, value).y()
            painter.setPen(pen("#e3e3e3", 1))
            painter.drawLine(QPointF(box.left(), y), QPointF(box.right(), y))
            self._text(
                painter,
                QRectF(0, y - self._line / 2, box.left() - 3, self._line),
                self.wording(float(value)),
                _ALIGN.AlignRight,
            )
        return place

    def _write(self, painter: Any, area: Any, lower: Any, place: _Place) -> None:
        """The key, the distances, and the outlet's text."""
        line, unit, x = self._line, self.wording.unit("length"), area.left()
        keys = [(f"━ {say('Pressure')} ({self.wording.unit('head')})", WATER), (f"- - {say('Required')}", INK)]
        for text, colour in [*keys, *([(f"■ {say('Short')}", STARVED)] if self.profile.starved else [])]:
            self._text(painter, QRectF(x, 0, area.width(), line), text, _ALIGN.AlignLeft, colour)
            x += painter.fontMetrics().horizontalAdvance(text) + line
        title = QRectF(area.left() + 3, lower.top() - line, area.width(), line)
        self._text(painter, title, f"{say('Elevation')} ({unit})", _ALIGN.AlignLeft)
        for value in _ticks(0, self.profile.pipe[-1][0], area.width() / (3.5 * line)):
            box = QRectF(place(value, 0).x() - 3 * line, area.bottom(), 6 * line, line)
            self._text(painter, box, f"{value:g}" if value else f"0 {unit}", _ALIGN.AlignHCenter)
        text = self.outlet.text if self.outlet else say("Point at the pipe to read an outlet.")
        box = QRectF(2, self.height() - 1.15 * line, self.width() - 4, line)
        squeeze = min(box.width() / max(painter.fontMetrics().horizontalAdvance(text), 1), 1)
        painter.scale(squeeze, 1)
        box.setWidth(box.width() / squeeze)
        self._text(painter, box, text, _ALIGN.AlignHCenter, INK if self.outlet else "#767676")

    def _text(self, painter: Any, box: Any, text: str, side: Any, colour: str = INK) -> None:
        painter.setPen(QColor(colour))
        painter.drawText(box, side | _ALIGN.AlignVCenter, text)


def _ticks(low: float, high: float, room: float) -> list[float]:
    """Round values in a range, no more than there is `room` for."""
    steps = (size * 10.0**power for power in range(-1, 6) for size in (1, 2, 5))
    step = next((step for step in steps if (high - low) / step <= max(room, 2)), high - low)
    return [round(step * count, 1) for count in range(-int(-low // step), int(high // step) + 1)]
