"""The bearing, the profile there, and the sliders that try changes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QLocale, Qt
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QGridLayout, QLabel, QSlider, QWidget

from ..host import language, say
from .overlay import Overlay
from .profile import ProfileView
from .session import Session
from .tools import TurnTool
from .widgets import narrow_box, tool_button

_LAYERS = ("deficit", "pressure", "depth")
_NEAR = 12  # degrees from the lateral, within which the mouse reads its outlets


class Dial:
    """A slider and a box for one number, in a row of the grid. Only the user's changes reach `moved`."""

    def __init__(self, grid: Any, title: str, decimals: int, moved: Callable[[float], None], button: Any) -> None:
        self.label, self.slider, self.box = QLabel(title), QSlider(Qt.Orientation.Horizontal), QDoubleSpinBox()
        self.button, self._scale, self._moved, self._is_quiet = button, 10**decimals, moved, False
        self.box.setDecimals(decimals)
        self.box.setKeyboardTracking(False)
        self.box.setLocale(QLocale("pt_BR" if language() == "pt" else "C"))
        self.slider.setAccessibleName(title)
        self.slider.valueChanged.connect(lambda step: self._follow(step / self._scale))
        self.box.valueChanged.connect(self._follow)
        row = grid.rowCount()
        for column, widget in enumerate((self.label, self.slider, self.box, button)):
            grid.addWidget(widget, row, column)

    def show(self, value: float, limits: tuple[float, float, float] | None = None, unit: str = "") -> None:
        """Set it. `limits` are the least, the usual most, and the most that can be typed."""
        self._is_quiet = True
        if limits:
            self.box.setRange(limits[0], limits[2])
            self.box.setSuffix(unit)
            self.slider.setRange(round(limits[0] * self._scale), round(max(limits[1], value) * self._scale))
        self.slider.setValue(round(value * self._scale))  # noqa: QGS202
        self.box.setValue(value)  # noqa: QGS202
        self._is_quiet = False

    def _follow(self, value: float) -> None:
        if not self._is_quiet:
            self.show(value)
            self._moved(value)


class Controls(QWidget):
    """It keeps the `overlay` and the profile in step with the session."""

    def __init__(self, session: Session, overlay: Overlay, tool: TurnTool) -> None:
        super().__init__()
        self.session, self.overlay, self.profile, grid = session, overlay, ProfileView(), QGridLayout(self)
        grid.setContentsMargins(4, 2, 4, 2)
        grid.setSpacing(3)
        self.turn_button = tool_button(
            say("Drag the lateral on the map"), lambda: tool.canvas().setMapTool(tool), "mActionRotateFeature"
        )
        self.turn_button.setCheckable(True)
        tool.setButton(self.turn_button)
        self.bearing = Dial(grid, say("Azimuth"), 0, session.turn_to, self.turn_button)
        self.bearing.show(0, (0, 359, 359), "°")
        self.bearing.box.setWrapping(True)
        grid.addWidget(self.profile, grid.rowCount(), 0, 1, 4)
        self.dials = {
            "inlet_pressure": self._dial(grid, "inlet_pressure", say("Inlet pressure"), 1, self._pressure),
            "regulator": self._dial(grid, "regulator", say("Regulator"), 0, "{:g} psi".format),
            "timer_percent": self._dial(grid, "timer_percent", say("Timer"), 0, float),
        }
        self.dials["regulator"].label.setToolTip(say("The nozzles stay, so the flow changes with the rating."))
        self.layers, self.legend = narrow_box(), QLabel()
        self.layers.addItems([say("Deficit"), say("Pressure"), say("Depth"), say("No map")])
        self.layers.activated.connect(self._show_layer)
        self.legend.setWordWrap(True)
        grid.addWidget(self.layers, row := grid.rowCount(), 0)
        grid.addWidget(self.legend, row, 1, 1, 3)
        grid.setColumnStretch(1, 1)
        self.profile.hovered.connect(self._point_at)
        tool.dragged.connect(self._drag)
        tool.pointed.connect(self._point_on_map)
        session.solved.connect(self._show_result)
        session.turned.connect(self._show_bearing)

    def _dial(self, grid: Any, key: str, title: str, decimals: int, argument: Callable[[float], object]) -> Dial:
        back = tool_button(say("Back to the machine's own"), lambda: self.session.try_out(**{key: None}), "mActionUndo")
        return Dial(grid, title, decimals, lambda value: self.session.try_out(**{key: argument(value)}), back)

    def _pressure(self, value: float) -> str:
        return f"{value:g} {'psi' if self.session.wording.units == 'us' else 'm'}"

    def _show_result(self) -> None:
        session, view = self.session, self.session.state.view
        self.overlay.show_view(view)
        self.overlay.shows_picture = self.layers.currentIndex() < len(_LAYERS)
        self.setEnabled(session.state.live is not None)
        tried = session.pivot.what_if if session.pivot else {}
        for key, dial in self.dials.items():
            dial.button.setEnabled(key in tried)
            dial.label.setStyleSheet("color: #0072b2; text-decoration: underline" if key in tried else "")
        entries = view.picture.legend if view else []
        unit = entries[-1][1].rpartition(" ")[2] if entries else ""
        keys = (
            f'<nobr><font color="{colour}">█</font>{text.removesuffix(f" {unit}")}</nobr>' for colour, text in entries
        )
        self.legend.setText(f"<small>{' '.join(keys)} {unit}</small>")
        if view is None or session.lane.is_busy or any(dial.slider.isSliderDown() for dial in self.dials.values()):
            return
        record, is_us = view.outcome.record, session.wording.units == "us"
        inlet, limits = (
            record[f"mean_inlet_pressure_{'psi' if is_us else 'm'}"],
            (1, 100, 425) if is_us else (1, 70, 300),
        )
        self.dials["inlet_pressure"].show(inlet, limits, f" {session.wording.unit('head')}")
        self.dials["regulator"].show(view.regulator_psi or 0, (2, 30, 140) if view.regulator_psi else (0, 0, 0), " psi")
        self.dials["regulator"].box.setSpecialValueText("" if view.regulator_psi else say("none"))
        self.dials["timer_percent"].show(record["inputs"]["timer_pct"], (1, 100, 100), " %")

    def _show_layer(self, index: int) -> None:
        self.session.show_layer(_LAYERS[index % len(_LAYERS)])

    def _show_bearing(self) -> None:
        pivot, view = self.session.pivot, self.session.state.view
        profile = view.lateral.profile(pivot.azimuth or 0) if pivot and view else None
        self.profile.profile = self.overlay.profile = profile
        self.profile.wording = self.session.wording
        if profile:
            self.bearing.show(round(profile.azimuth) % 360)
        self._point_at(None)

    def _drag(self, point: Any) -> None:
        if found := self.overlay.polar(point):
            self.session.turn_to(found[0])

    def _point_on_map(self, point: Any) -> None:
        found, profile = self.overlay.polar(point), self.overlay.profile
        if found and profile:
            is_near = (
                abs((found[0] - profile.azimuth + 180) % 360 - 180) < _NEAR and found[1] < 1.1 * profile.pipe[-1][0]
            )
            self._point_at(found[1] if is_near else None)

    def _point_at(self, distance: float | None) -> None:
        view, profile = self.session.state.view, self.profile.profile
        outlet = view.lateral.outlet(profile.azimuth, distance) if view and profile and distance is not None else None
        self.profile.outlet = self.overlay.outlet = outlet
        self.profile.update()
        self.overlay.update()
