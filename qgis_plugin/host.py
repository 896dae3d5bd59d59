"""What this QGIS has: its language and its libraries."""

from __future__ import annotations

import html
import importlib.util
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import Qgis
from qgis.PyQt.QtGui import QIcon

from pivot_gis import Wording

from .language import language as language

FOLDER = Path(__file__).parent
_LIBRARIES = ("numpy", "scipy", "shapely", "pyproj", "matplotlib", "contourpy", "osgeo")


def say(template: str, /, **values: Any) -> str:
    """Text in QGIS's language, from the catalogue that the core's reports use."""
    return Wording(language()).say(template, **values)


def tell(text: str) -> None:
    """Put text over the map, until the user closes it."""
    utils.iface.messageBar().pushMessage("Pivot GIS", html.escape(text, quote=False), Qgis.MessageLevel.Info, 0)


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
