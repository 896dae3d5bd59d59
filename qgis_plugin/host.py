"""What this QGIS has: its language, its message bar and the plugin's own files."""

from __future__ import annotations

import html
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import Qgis
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon

from pivot_gis import Wording

from .language import language as language

NAME = "Pivot GIS"
FOLDER = Path(__file__).parent


def say(template: str, /, **values: Any) -> str:
    """Text in QGIS's language, from the catalogue that the core's reports use."""
    return Wording(language()).say(template, **values)


def tell(text: str, is_warning: bool = False, seconds: int = 0, report: Path | None = None) -> None:
    """Put text over the map for so many `seconds`, or until it is closed; with a button for any `report`."""
    from qgis.PyQt.QtWidgets import QPushButton

    bar = utils.iface.messageBar()
    for earlier in [item for item in bar.items() if item.title() == NAME and item.level() == Qgis.MessageLevel.Info]:
        bar.popWidget(earlier)
    message = bar.createMessage(NAME, html.escape(text, quote=False))
    if report:
        message.layout().addWidget(button := QPushButton(say("Report")))
        button.clicked.connect(lambda: open_file(report))
    bar.pushWidget(message, Qgis.MessageLevel.Warning if is_warning else Qgis.MessageLevel.Info, seconds)


def open_file(path: Path) -> None:
    """In the program that the system has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


def icon(group: str = "") -> Any:
    """The plugin's icon, or that of a group of its algorithms."""
    return QIcon(icon_path(group))


def icon_path(group: str = "") -> str:
    """The SVG file of the plugin's icon, or of a group's."""
    return str(FOLDER / "icons" / f"{group}.svg" if group else FOLDER / "icon.svg")


def manual_page(name: str) -> Path:
    """A page of the manual that comes with the plugin."""
    return FOLDER / "manual" / f"{name}.html"


def missing_libraries(*broken: str) -> str:
    """Advice on getting the libraries that QGIS lacks. Release 0.1.0 had this function here."""
    from . import libraries

    return libraries.missing_libraries(*broken)
