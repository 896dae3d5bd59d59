"""The dock, which lays out the workbench's parts and joins them to the map."""

from __future__ import annotations

import html
from functools import partial
from typing import Any

from qgis import utils
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QDockWidget,
    QLabel,
    QMenu,
    QMessageBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from pivot_gis import SYSTEMS

from ..canvas import bring_forward
from ..host import NAME, say
from ..refresh import REFRESHER
from .chart_table import ChartTable
from .controls import Controls
from .exports import Exports
from .form import MachineForm
from .job_row import JobRow
from .overlay import Overlay
from .results_viewer import FrontKeeper
from .session import Session
from .start_page import StartPage
from .starts import Starts
from .terrain_box import TerrainBox
from .tools import DrawTool, PickTool, TurnTool
from .verdict import Notes, Verdict
from .widgets import narrow_box, push_button, row_of, scrolling, tool_button


class Workbench(QgsDockWidget):
    """Call `shut` before dropping it."""

    def __init__(self) -> None:
        super().__init__(NAME, utils.iface.mainWindow())
        self.setObjectName("PivotGisWorkbench")
        self.canvas = canvas = utils.iface.mapCanvas()
        self.session = session = Session(self)
        self.overlay, self.terrain, self.exports = Overlay(canvas), TerrainBox(), Exports(session, self)
        self.starts, self.jobs = Starts(session, self.terrain, canvas), JobRow(session, self.exports, self._export)
        self.draw_tool = DrawTool(canvas, self._length_text)
        self.pick_tool, self.turn_tool = PickTool(canvas), TurnTool(canvas)
        self.verdict, self.notes = Verdict(session), Notes(session)
        self.form, self.chart = MachineForm(session), ChartTable(session)
        self.controls = Controls(session, self.overlay, self.turn_tool)
        self.start, self.tabs, self.pivots = StartPage(self.starts), QTabWidget(), narrow_box()
        self._is_new = False
        for page, title in (
            (scrolling(self.controls), say("Try")),
            (scrolling(self.form), say("Machine")),
            (self.chart, say("Chart")),
            (self.notes, say("Notes")),
        ):
            self.tabs.addTab(page, title)
        self.start_page, self.work_page = scrolling(self.start), self._work_page()
        column = QVBoxLayout(body := QWidget())
        column.setContentsMargins(4, 2, 4, 2)
        column.setSpacing(3)
        for part in (self._top_row(), row_of(QLabel(say("Terrain")), self.terrain)):
            column.addLayout(part)
        for widget in (self.start_page, self.work_page):
            column.addWidget(widget, 1)
        self.terrain.setSizePolicy(self.tabs.sizePolicy().horizontalPolicy(), self.pivots.sizePolicy().verticalPolicy())
        self.setWidget(body)
        self._front_keeper = FrontKeeper(self, canvas)
        self._connect()
        session.read()

    def _top_row(self) -> Any:
        def tool(text: str, map_tool: Any, tip: str) -> Any:
            button = push_button(text, lambda: self._use(map_tool, button), tip)
            button.setCheckable(True)
            map_tool.setButton(button)
            return button

        self.draw_button = tool(
            say("Draw a pivot"), self.draw_tool, say("Press on its centre, and drag to the end of the pipe.")
        )
        self.pick_button = tool(
            say("Pick an outline"), self.pick_tool, say("Click on a polygon or a line of a visible layer.")
        )
        self.menu = menu = QMenu(self)
        menu.addAction(say("A pivot from a pasted position…"), lambda: self.session.select(None))
        menu.addAction(say("Load the example"), self.starts.example)
        menu.addSeparator()
        self._for_pivot = [
            menu.addAction(say("Save the machine as…"), lambda: self._export(partial(self.exports.save_machine, True))),
            menu.addAction(say("Folder for the results…"), self.exports.choose_folder),
            menu.addAction(say("Read its files again"), partial(self.session.reread, even_if_edited=True)),
            menu.addAction(say("Remove this pivot…"), self._remove),
        ]
        menu.addSeparator()
        self.unit_actions = {
            units: menu.addAction(text, partial(self.session.set_units, units))
            for units, text in zip(SYSTEMS, (say("Metric (m, m³/h, mm)"), say("US (psi, gpm, in)")), strict=True)
        }
        opener = tool_button(say("Open a machine"), self.starts.ask_for_file, "mActionFileOpen")
        return row_of(self.draw_button, self.pick_button, opener, tool_button(say("More"), menu))

    def _work_page(self) -> Any:
        save, undo = partial(self._export, self.exports.save_machine), self.session.undo
        self.undo_button = tool_button(say("Undo the last change to the machine"), undo, "mActionUndo")
        self.save_button = tool_button(say("Save the machine"), save, "mActionFileSave")
        zoom = tool_button(say("Zoom to the pivot"), self.overlay.zoom, "mActionZoomToSelected")
        column = QVBoxLayout(page := QWidget())
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addLayout(row_of(self.pivots, zoom, self.undo_button, self.save_button))
        for widget in (self.verdict, self.tabs, self.jobs):
            column.addWidget(widget, int(widget is self.tabs))
        return page

    def _connect(self) -> None:
        session = self.session
        self.draw_tool.drawn.connect(self.starts.at_point)
        self.pick_tool.picked.connect(self.starts.in_outline)
        self.terrain.chosen.connect(session.set_terrain)
        self.pivots.activated.connect(self._switch)
        self.starts.added.connect(self._begin)
        self.exports.loaded.connect(self._hide_picture)
        REFRESHER.written.connect(self._make_way)
        self.visibilityChanged.connect(self._follow_visibility)
        session.changed.connect(self._show_pivot)
        session.solved.connect(self._show_result)
        session.lane.slow.connect(session.withdraw)

    def take_room(self, window: Any) -> None:
        """Share a tab with the panels on its side, since a small screen has no height for two."""
        side = window.dockWidgetArea(self)
        for other in window.findChildren(QDockWidget):
            is_rival = other.isVisible() or other.objectName() == "ResultsViewer"  # which opens after each algorithm
            if other is not self and is_rival and not other.isFloating() and window.dockWidgetArea(other) == side:
                window.tabifyDockWidget(self, other)
        window.resizeDocks([self], [max(62 * self.fontMetrics().averageCharWidth(), 420)], Qt.Orientation.Horizontal)

    def shut(self) -> None:
        """Stop all jobs, and take what is the workbench's off the map."""
        self.form.commit_all()
        self.visibilityChanged.disconnect(self._follow_visibility)
        self._follow_visibility(False)
        self.session.close()
        self.terrain.release()
        self._front_keeper.release()
        REFRESHER.written.disconnect(self._make_way)
        for item in (self.overlay, self.draw_tool.band):
            self.canvas.scene().removeItem(item)
        for tool in (self.draw_tool, self.pick_tool, self.turn_tool):
            tool.deleteLater()

    def _use(self, tool: Any, button: Any) -> None:
        (self.canvas.setMapTool if button.isChecked() else self.canvas.unsetMapTool)(tool)

    def _length_text(self, metres: float) -> str:
        wording = self.session.wording
        return f"{wording.bare(metres, 'distance')} {wording.unit('distance')}"

    def _export(self, action: Any) -> None:
        self.form.commit_all()
        action()

    def _switch(self, index: int) -> None:
        self.form.commit_all()
        self.session.select(self.session.pivots[index])
        self._is_new = True

    def _remove(self) -> None:
        question = say("Remove {name} from this project? Its files stay.", name=html.escape(self.pivots.currentText()))
        if QMessageBox.question(self, NAME, f"<p>{question}</p>") == QMessageBox.StandardButton.Yes:
            self.session.remove()

    def _begin(self) -> None:
        self._is_new = True
        self.tabs.setCurrentIndex(0)
        self.canvas.setMapTool(self.turn_tool)

    def _follow_visibility(self, is_visible: bool) -> None:
        self.overlay.setVisible(is_visible)
        if is_visible:
            bring_forward(self.canvas)
        for tool in () if is_visible else (self.draw_tool, self.pick_tool, self.turn_tool):
            self.canvas.unsetMapTool(tool)

    def _show_pivot(self) -> None:
        session, pivot = self.session, self.session.pivot
        self.start_page.setVisible(pivot is None)
        self.work_page.setVisible(bool(session.pivots))
        self.widget().layout().setStretchFactor(self.work_page, int(pivot is not None))
        for widget in (self.verdict, self.tabs, self.jobs):
            widget.setVisible(pivot is not None)
        self.pivots.clear()
        names = [one.draft.name for one in session.pivots]
        self.pivots.addItems(
            [name + f" ({names[:at].count(name) + 1})" * (name in names[:at]) for at, name in enumerate(names)]
        )
        self.pivots.setCurrentIndex(session.pivots.index(pivot) if pivot else -1)
        if pivot or not session.pivots:
            self.terrain.show_choice(pivot.terrain if pivot else None)
        self.undo_button.setEnabled(bool(pivot and pivot.earlier))
        self.save_button.setEnabled(bool(pivot and not pivot.is_saved))
        for action in self._for_pivot:
            action.setEnabled(pivot is not None)
        for units, action in self.unit_actions.items():
            action.setCheckable(True)
            action.setChecked(units == session.wording.units)

    def _show_result(self) -> None:
        view = self.session.state.view
        warnings = len(view.outcome.warnings) if view else 0
        self.tabs.setTabText(self.tabs.indexOf(self.notes), say("Notes") + (f" ⚠ {warnings}" if warnings else ""))
        if view and self._is_new:
            self._is_new = False
            self.overlay.zoom(only_if_unseen=True)

    def _make_way(self, paths: list[str], title: str, layers: dict[str, str]) -> None:
        """An algorithm has written layers, for which the live map must not be mistaken."""
        if layers:
            self._hide_picture()

    def _hide_picture(self) -> None:
        """It would cover the new layers. It comes back with the next change."""
        self.overlay.shows_picture = False
        self.overlay.update()
