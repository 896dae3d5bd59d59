"""The machine's fields. Each edit makes a new draft, which the session checks in the background."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QCompleter, QFileDialog, QFormLayout, QLabel, QLineEdit, QVBoxLayout, QWidget

from pivot_gis import InputError, MachineDraft

from ..host import say
from ..pivot_form import CATALOGS
from .session import Session
from .widgets import ASSUMED_STYLE, BAD, BAD_STYLE, plain_label
from .words import as_tip, explained

_CHART, _FLOW = "sprinklers.chart", "chart.flow"
_STYLES = {
    "given": "",
    "assumed": f"QLineEdit {{ {ASSUMED_STYLE}; font-style: italic }}",
    "bad": f"QLineEdit {{ {BAD_STYLE}; border: 2px solid {BAD[1]} }}",
}


class MachineForm(QWidget):
    """`fields` has an editor for each key, whose property "state" is "given", "assumed" or "bad"."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.fields: dict[str, Any] = {}
        self.switches: dict[str, Any] = {}
        self._labels: dict[str, Any] = {}
        self._faults: dict[str, Any] = {}
        self._shown_pivot: object = None
        self._unticked: dict[tuple[object, str], dict[str, Any]] = {}  # to come back with their tick
        column, hint = (
            QVBoxLayout(self),
            plain_label(say("Yellow values are assumed. Correct one, or confirm it with Enter.")),
        )
        hint.setStyleSheet(f"{ASSUMED_STYLE}; font-style: italic; padding: 2px")
        self.more = QCheckBox(say("Show the rarer fields"))
        self.more.toggled.connect(self.refresh)
        column.addWidget(hint)
        column.addLayout(form := QFormLayout())
        column.addWidget(self.more)
        column.addStretch()
        form.setVerticalSpacing(0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for group in MachineDraft.FORM:
            heading = (QCheckBox if group.table else QLabel)(session.wording(group.title))
            heading.setStyleSheet("font-weight: bold; margin-top: 6px; margin-bottom: 2px")
            form.addRow(heading)
            if group.table:
                self.switches[group.table] = heading
                heading.clicked.connect(partial(self._switch, group.table))
            for field in (*group.usual, *group.more):
                self._add(form, field)
        completer = QCompleter([*CATALOGS], self)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.fields["sprinklers.catalog"].setCompleter(completer)
        session.changed.connect(self.refresh)

    def _add(self, form: Any, field: Any) -> None:
        editor, fault, key = QLineEdit(), plain_label(), field.key
        editor.setAccessibleName(self.session.wording(field.label))
        editor.editingFinished.connect(partial(self._commit, key))
        editor.returnPressed.connect(partial(self._confirm, key))
        if "file" in field.kind:
            icon = QgsApplication.getThemeIcon("/mActionFileOpen.svg")
            browse = editor.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
            browse.setToolTip(say("A file…"))
            browse.triggered.connect(partial(self._browse, key))
        fault.setStyleSheet(f"{BAD_STYLE}; padding: 2px")
        self.fields[key], self._labels[key], self._faults[key] = editor, QLabel(editor.accessibleName()), fault
        form.addRow(self._labels[key], editor)
        form.addRow(fault)

    def refresh(self, *_: object) -> None:
        """Show the draft, but leave alone what is being typed."""
        session, pivot = self.session, self.session.pivot
        is_other, self._shown_pivot = pivot is not self._shown_pivot, pivot
        if pivot is None:
            return
        draft, checked, error = pivot.draft, session.state.checked, session.state.error
        bad = draft.field_of(error)[0] if isinstance(error, InputError) else None
        for group in MachineDraft.FORM:
            if switch := self.switches.get(group.table):
                switch.setChecked(draft.has(group.table) or (switch.isChecked() and not is_other))
            for field in (*group.usual, *group.more):
                key, editor = field.key, self.fields[field.key]
                text, is_read = draft.text(key, session.wording), key == _FLOW and _CHART not in draft.assumed
                if is_other or not editor.isModified():
                    editor.setText((checked.flow if checked else "") if is_read else text)
                    editor.setCursorPosition(0)
                editor.setEnabled(not is_read)
                example = draft.example(key, session.wording)
                editor.setPlaceholderText(example and say("like {example}", example=example))
                self._mark(
                    key,
                    "bad" if key in (bad, *draft.unread) else "assumed" if draft.is_assumed(key) and text else "given",
                )
                is_wanted = field in group.usual or self.more.isChecked() or bool(text)
                for widget in (editor, self._labels[key]):
                    widget.setVisible(key == bad or (is_wanted and (not switch or switch.isChecked())))
                self._faults[key].setText(explained(error, session.wording) if error and key == bad else "")
                self._faults[key].setVisible(key == bad)

    def _mark(self, key: str, state: str) -> None:
        editor = self.fields[key]
        editor.setToolTip(as_tip(say("Assumed, not measured") if state == "assumed" else editor.text()))
        if editor.property("state") != state:
            editor.setProperty("state", state)
            editor.setStyleSheet(_STYLES[state])

    def _commit(self, key: str) -> None:
        editor = self.fields[key]
        if editor.isModified() and self.session.pivot:
            editor.setModified(False)
            self.session.edit(self.session.pivot.draft.edited(key, editor.text(), self.session.wording))

    def _confirm(self, key: str) -> None:
        if self.fields[key].property("state") == "assumed":
            self.fields[key].setModified(True)

    def commit_all(self) -> None:
        """Take what is still being typed."""
        for key in self.fields:
            self._commit(key)

    def _browse(self, key: str, *_: object) -> None:
        if (pivot := self.session.pivot) and (path := QFileDialog.getOpenFileName(self, self._labels[key].text())[0]):
            self.session.edit(pivot.draft.edited(key, path))

    def _switch(self, table: str, is_on: bool) -> None:
        if (pivot := self.session.pivot) and not is_on and pivot.draft.has(table):
            self._unticked[pivot, table] = {
                key: one for key, one in pivot.draft.values.items() if key.startswith(table)
            }
            self.session.edit(pivot.draft.without(table))
        elif pivot and is_on and (values := self._unticked.pop((pivot, table), None)):
            self.session.edit(pivot.draft.given(values))
        self.refresh()
        if is_on:
            next(editor for key, editor in self.fields.items() if key.startswith(table)).setFocus(
                Qt.FocusReason.OtherFocusReason
            )
