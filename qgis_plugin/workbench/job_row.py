"""The buttons that write files, and the progress of a long job in their place."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QProgressBar, QStackedWidget, QWidget

from ..host import say
from .backdrop import backdrop_button
from .exports import Exports
from .session import Session
from .widgets import push_button, row_of


class JobRow(QStackedWidget):
    """`start` is given each button's job to call."""

    def __init__(self, session: Session, exports: Exports, start: Callable[[Callable[[], object]], None]) -> None:
        super().__init__()
        self.session, self.lanes = session, (exports.lane, session.lane)
        self.buttons: dict[str, Any] = {}

        def add(name: str, job: Callable[[], object], text: str, tip: str) -> None:
            self.buttons[name] = push_button(text, partial(start, job), tip)

        add(
            "maps",
            exports.write_maps,
            say("Write maps"),
            say("Write the maps and tables, and add them to the project."),
        )
        add("sheet", exports.open_sheet, say("Crew's sheet"), say("Open the crew's sheet"))
        self.buttons["backdrop"] = backdrop_button()
        add("readings", exports.load_readings, say("Readings…"), say("Calibrate from gauge readings"))
        tip = say("Write the maps, and make a print layout of them.")
        add("layout", partial(exports.write_maps, for_layout=True), say("Layout"), tip)
        self.progress, self.cancel_button = QProgressBar(), push_button(say("Stop"), self._cancel)
        for row in (row_of(*self.buttons.values()), row_of(self.progress, self.cancel_button)):
            row.setContentsMargins(0, 0, 0, 0)
            (page := QWidget()).setLayout(row)
            self.addWidget(page)
        exports.started.connect(partial(self._show_progress, 0, ""))
        session.solved.connect(lambda: self.widget(0).setEnabled(session.state.view is not None))
        for lane in self.lanes:
            lane.slow.connect(self._show_progress)
            lane.rested.connect(self._rest)

    def _show_progress(self, fraction: float, status: str) -> None:
        self.progress.setValue(round(100 * fraction))  # noqa: QGS202
        self.progress.setFormat(self.session.wording(status).replace("%", "") if status else "%p %")
        self.setCurrentIndex(1)

    def _rest(self) -> None:
        if not any(lane.is_busy for lane in self.lanes):
            self.setCurrentIndex(0)

    def _cancel(self) -> None:
        for lane in [lane for lane in self.lanes if lane.is_busy][:1]:
            lane.cancel()
