"""What this QGIS has: its language and its libraries."""

from __future__ import annotations

import html
import importlib.util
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
_LIBRARIES = ("numpy", "scipy", "shapely", "pyproj", "matplotlib", "contourpy", "osgeo")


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


def icon() -> Any:
    """The plugin's icon."""
    return QIcon(str(FOLDER / "icon.svg"))


def _absent(name: str) -> bool:
    try:
        return importlib.util.find_spec(name) is None
    except (ImportError, ValueError):
        return True


def missing_libraries(*broken: str) -> str:
    """Which libraries are missing and how to get them, or nothing. `broken` adds some that failed to import."""
    missing = [name.replace("osgeo", "gdal") for name in dict.fromkeys([*broken, *filter(_absent, _LIBRARIES)])]
    if not missing:
        return ""
    return say(
        "Pivot GIS needs these Python libraries: {names}. On Windows, add {packages} with the OSGeo4W installer; "
        "on Debian or Ubuntu, run: sudo apt install {packages}. On macOS, install the current QGIS from qgis.org. "
        "Then restart QGIS. Do not use pip for pyproj or GDAL: a second copy crashes QGIS.",
        names=", ".join(missing),
        packages=" ".join(f"python3-{name}" for name in missing),
    )


def advice_on(error: ImportError) -> str:
    """The same, with the library that failed to import."""
    return missing_libraries((error.name or "?").partition(".")[0])
