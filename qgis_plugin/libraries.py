"""Telling that a job failed for want of a library, and how to get that library on this system.

Nothing is checked beforehand, since most jobs do without scipy, which QGIS for macOS long lacked.
"""

from __future__ import annotations

import importlib.util
import sys
import traceback
from pathlib import Path

from .host import say

_FOR_EVERY_MAP = ("numpy", "shapely", "pyproj", "matplotlib", "contourpy", "osgeo")
_LIBRARIES = (*_FOR_EVERY_MAP, "scipy", "geopandas", "pandas", "openpyxl")


def advice_on(error: BaseException) -> str:
    """What to install, if the error comes from a library that is missing or will not load; else nothing.

    A library that was built for another numpy or processor may raise any error while it is imported.
    """
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__) if frame.f_code.co_name == "<module>")
    modules = [frame.f_globals.get("__name__", "") for frame in frames]
    modules += [error.name or ""] if isinstance(error, ImportError) else []
    failed = [name for module in modules if (name := module.partition(".")[0]) in _LIBRARIES]
    return f"{missing_libraries(failed[-1])} ({str(error)[:300]})" if failed else ""


def missing_libraries(*broken: str) -> str:
    """Advice on getting the `broken` libraries, with any that every map needs and that are absent too; or nothing."""
    names = [name.replace("osgeo", "gdal") for name in dict.fromkeys([*broken, *filter(_is_absent, _FOR_EVERY_MAP)])]
    if not names:
        return ""
    sentences = [
        say("This job needs Python libraries that this QGIS lacks or cannot load: {names}.", names=", ".join(names)),
        _how_to_get(names),
        say("Then restart QGIS."),
    ]
    if names == ["scipy"]:
        sentences.append(say("Maps on a DEM or on public terrain work without scipy."))
    if {"pyproj", "gdal"} & set(names):
        sentences.append(say("Do not use pip for pyproj or GDAL: a second copy crashes QGIS."))
    return " ".join(sentences)


def _how_to_get(names: list[str]) -> str:
    packages = " ".join(f"python3-{name}" for name in names)
    if Path(sys.prefix, "conda-meta").is_dir():
        command = f"conda install -c conda-forge {' '.join(names)}"
        return say("In QGIS's conda environment, run “{command}”.", command=command)
    if sys.platform == "win32":
        return say(
            "Add or reinstall {packages} with OSGeo4W Setup, or install the newest QGIS from qgis.org.",
            packages=packages,
        )
    if sys.platform == "darwin":
        return say("Install the newest QGIS from qgis.org, which brings its own libraries.")
    command = f"sudo apt install {packages}"
    return say("Use the system's package manager: on Debian or Ubuntu, run “{command}”.", command=command)


def _is_absent(name: str) -> bool:
    try:
        return importlib.util.find_spec(name) is None
    except (ImportError, ValueError):
        return True
