"""Keeping the workbench in front of Processing's Results Viewer, which shares its tabs and rises with each report."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QObject, QTimer


class FrontKeeper(QObject):
    """Raises the `dock` again, with its map tool, if a new report has just covered it. The viewer's tab can still be picked.

    Create the keeper before the dock itself reacts to being hidden, since the dock then puts its map tools away.
    """

    def __init__(self, dock: Any, canvas: Any) -> None:
        from processing.core.ProcessingResults import resultsList

        super().__init__(dock)
        self.dock, self.canvas, self.arrival = dock, canvas, resultsList.resultAdded
        self._tool: Any = None
        self._just_hidden = QTimer(self)  # it runs out as soon as Qt is idle
        self._just_hidden.setSingleShot(True)
        dock.visibilityChanged.connect(self._note_hiding)
        self.arrival.connect(self._come_back)

    def _note_hiding(self, is_visible: bool) -> None:
        if not is_visible:
            self._tool = self.canvas.mapTool()
            self._just_hidden.start(0)

    def _come_back(self) -> None:
        if self._just_hidden.isActive() and not self.dock.isHidden():
            self.dock.raise_()
            if self._tool:
                self.canvas.setMapTool(self._tool)

    def release(self) -> None:
        """Stop listening for reports."""
        self.arrival.disconnect(self._come_back)
