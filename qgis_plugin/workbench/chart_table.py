"""The sprinkler chart, as a table that takes typing and pastes."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from qgis.PyQt.QtCore import QAbstractTableModel, QEvent, Qt
from qgis.PyQt.QtGui import QColor, QFont, QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QHeaderView, QPlainTextEdit, QTableView, QVBoxLayout, QWidget

from pivot_gis import InputError, MachineDraft

from ..host import say
from ..parameters import CHART_FILES
from .session import Session
from .widgets import ASSUMED, BAD, push_button, row_of
from .words import explained

_CHART, _ROLES = "sprinklers.chart", Qt.ItemDataRole


class ChartModel(QAbstractTableModel):
    """The chart's `rows` under their header, and an empty one to type a further outlet in."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.rows: tuple[tuple[str, ...], ...] = ()
        self.bad_row: int | None = None
        self._is_assumed = False

    def refresh(self) -> None:
        """Follow the draft. While the shape stays, so do the selection and the place."""
        pivot, state = self.session.pivot, self.session.state
        rows = (pivot.draft.rows or (state.checked.rows if state.checked else ())) if pivot else ()
        self.bad_row = pivot.draft.field_of(state.error)[1] if pivot and isinstance(state.error, InputError) else None
        self._is_assumed = bool(pivot and pivot.draft.is_assumed(_CHART))
        if rows[:1] == self.rows[:1] and len(rows) == len(self.rows):
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        else:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()

    def rowCount(self, parent: Any = None) -> int:
        """The header makes up for the empty row."""
        return len(self.rows)

    def columnCount(self, parent: Any = None) -> int:
        """As many as the header has."""
        return len(self.rows[0]) if self.rows else 0

    def headerData(self, section: int, orientation: Any, role: Any = _ROLES.DisplayRole) -> Any:
        """Titles, and the rows' numbers."""
        if role != _ROLES.DisplayRole:
            return None
        is_title = orientation == Qt.Orientation.Horizontal
        return MachineDraft.titles(self.rows, self.session.wording)[section] if is_title else section + 1

    def flags(self, index: Any) -> Any:
        """Every cell can be typed in."""
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Any, role: Any = _ROLES.DisplayRole) -> Any:
        """A cell, or its look."""
        row = index.row() + 1
        if row >= len(self.rows):
            return None
        colours = BAD if row == self.bad_row else ASSUMED if self._is_assumed else None
        if role in (_ROLES.DisplayRole, _ROLES.EditRole):
            cell = self.rows[row][index.column()]
            return {"PLUG": say("Plug"), "none": say("none")}.get(cell) or self.session.wording.decimals(cell)
        if role == _ROLES.FontRole and self._is_assumed:
            (font := QFont()).setItalic(True)
            return font
        is_colour = colours and role in (_ROLES.BackgroundRole, _ROLES.ForegroundRole)
        return QColor(colours[role == _ROLES.ForegroundRole]) if colours and is_colour else None

    def setData(self, index: Any, value: Any, role: Any = _ROLES.EditRole) -> bool:
        """A typed cell makes a new draft."""
        if (pivot := self.session.pivot) and str(value) != (self.data(index) or ""):
            self.session.edit(
                pivot.draft.with_cell(self.rows, str(value), index.row(), index.column(), self.session.wording)
            )
        return True


class ChartTable(QWidget):
    """With what the last paste was read as."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.lane, self.model = session, session.new_lane(self), ChartModel(session)
        self.table, self.notes = QTableView(), QPlainTextEdit()
        self._noted: object = None
        self.table.setModel(self.model)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.table.installEventFilter(self)
        self.notes.setReadOnly(True)
        self.notes.setMaximumHeight(6 * self.fontMetrics().height())
        self.notes.setPlaceholderText(
            say(
                "Copy the chart from a spreadsheet with its headers, or all the text of the dealer's printout, and paste it here."
            )
        )
        self.paste_button = push_button(say("Paste"), self.paste)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addLayout(
            row_of(
                self.paste_button,
                push_button(say("From a file…"), self.read_file),
                push_button(say("Delete rows"), self.delete_rows),
            )
        )
        column.addWidget(self.table, 1)
        column.addWidget(self.notes)
        session.changed.connect(self.refresh)

    def refresh(self) -> None:
        """Follow the draft, and show a bad row."""
        self.model.refresh()
        if self.session.pivot is not self._noted:
            self.notes.clear()
        if self.model.bad_row:
            self.table.scrollTo(self.model.index(self.model.bad_row - 1, 0))

    def eventFilter(self, watched: Any, event: Any) -> bool:
        """The table's keys, which QGIS would otherwise take for the map's features."""
        if event.type() in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            keys = QKeySequence.StandardKey
            for key, action in ((keys.Paste, self.paste), (keys.Delete, self.delete_rows)):
                if event.matches(key):
                    event.accept()
                    if event.type() == QEvent.Type.KeyPress:
                        action()
                    return True
        return False

    def paste(self) -> None:
        """At the first selected cell."""
        row, column = min(((one.row(), one.column()) for one in self.table.selectedIndexes()), default=(0, 0))
        text, rows, wording = QApplication.clipboard().text(), self.model.rows, self.session.wording
        if text.strip():
            self._read(lambda draft: draft.with_pasted(rows, text, row, column, wording))
        else:
            self.notes.setPlainText(say("The clipboard holds no text. Copy the chart first."))

    def read_file(self) -> None:
        """A spreadsheet or a printout."""
        if path := QFileDialog.getOpenFileName(self, say("Sprinkler chart"), "", CHART_FILES)[0]:
            wording = self.session.wording
            self._read(lambda draft: draft.with_printout(path, wording))

    def delete_rows(self) -> None:
        """Those with a selected cell. With none left, a chart is assumed again."""
        gone = {one.row() + 1 for one in self.table.selectedIndexes()}
        rows = tuple(row for number, row in enumerate(self.model.rows) if number not in gone)
        if (pivot := self.session.pivot) and rows != self.model.rows:
            self.session.edit(pivot.draft.with_rows(rows, whole=False) if rows[1:] else pivot.draft.without(_CHART))

    def _read(self, change: Callable[[MachineDraft], tuple[MachineDraft, list[str]]]) -> None:
        if not (pivot := self.session.pivot):
            return
        before, edits = pivot.draft, [*pivot.earlier]

        def done(future: Future[Any]) -> None:
            if self.session.pivot is not pivot:
                return
            if pivot.earlier != edits:  # it was edited meanwhile, and that must not be lost
                self._read(change)
            elif error := future.exception():
                self._note(say("Nothing was changed. {reason}", reason=explained(error, self.session.wording)))
            else:
                self._note("\n".join(future.result()[1]))
                self.session.edit(future.result()[0])

        self.lane.submit(lambda _: change(before), done)

    def _note(self, text: str) -> None:
        self._noted = self.session.pivot
        self.notes.setPlainText(text)
