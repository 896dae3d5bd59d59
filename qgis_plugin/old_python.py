"""What loads in place of the plugin where QGIS's Python is too old for the core. It must itself run on Python 3.7."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import Qgis, QgsMessageLog

from .language import language

_NAME = "Pivot GIS"


def say(template: str, **values: str) -> str:
    """As the plugin's own, without importing the core."""
    if language() == "pt":
        catalogue = Path(__file__).parent / "pivot_gis" / "outputs" / "pt.json"
        template = json.loads(catalogue.read_text(encoding="utf-8"))[template]
    return template.format(**values)


class Notice:
    """Says which QGIS to get: in the log, over the map, and from a menu entry."""

    def __init__(self) -> None:
        self.action: Any = None
        self.text = say(
            "Pivot GIS needs Python 3.11 or newer, and this QGIS has Python {version}. On Windows, install QGIS 3.40 or "
            "later from qgis.org; on macOS, 3.44.5 or later. On Linux, use the QGIS of Debian 12, Ubuntu 24.04 or a "
            "later release.",
            version=".".join(map(str, sys.version_info[:2])),
        )

    def initProcessing(self) -> None:
        """All that `qgis_process` calls."""
        QgsMessageLog.logMessage(self.text, _NAME, Qgis.MessageLevel.Critical)
        if utils.iface is None and sys.stderr:
            sys.stderr.write(self.text + "\n")

    def initGui(self) -> None:
        """The menu entry, and the message."""
        from qgis.PyQt.QtWidgets import QAction, QMessageBox

        window = utils.iface.mainWindow()
        action = self.action = QAction(say("Why it does not run here"), window)
        action.triggered.connect(lambda: QMessageBox.warning(window, _NAME, self.text))
        utils.iface.addPluginToMenu(_NAME, action)
        utils.iface.messageBar().pushMessage(_NAME, self.text, Qgis.MessageLevel.Warning, 0)

    def unload(self) -> None:
        """Remove the entry."""
        if self.action:
            utils.iface.removePluginMenu(_NAME, self.action)
