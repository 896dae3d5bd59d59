"""The QGISes that this machine has, and how to start their programs."""

import functools
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
FROM_CI = ROOT / ".venv" / "qgis-3.44" / "bin" / "python3"
# The modules that the tests need in QGIS's Python, with the package that brings each.
NEEDED = {
    "qgis": "qgis",
    "osgeo": "gdal",
    "geopandas": "geopandas",
    "scipy": "scipy",
    "matplotlib": "matplotlib",
    "openpyxl": "openpyxl",
    "click": "click",
    "pytest": "pytest",
}


@dataclass(frozen=True)
class QgisInstall:
    """A QGIS, known by its Python. Its other programs lie beside that one."""

    python: Path

    @property
    def name(self):
        return "conda" if (self.python.parent.parent / "conda-meta").is_dir() else "system"

    @property
    def title(self):
        """Such as "QGIS 3.44.7-Solothurn"."""
        said = subprocess.run(
            [self.program("qgis"), "--version"], env=self.environment(), capture_output=True, text=True
        )
        return " ".join(said.stdout.split()[:2])

    def program(self, name):
        """The path of `qgis` or `qgis_process`, or None. Debian's wrappers pass options that its programs reject."""
        folder = str(self.python.parent)
        return shutil.which(f"{name}.bin", path=folder) or shutil.which(name, path=folder)

    def environment(self, **more):
        """The variables with which its programs start. Conda's activation lets PROJ download, which is undone here."""
        path = os.pathsep.join([str(self.python.parent), os.defpath])
        return {**os.environ, **self._activated, "PATH": path, "PROJ_NETWORK": "OFF", **more}

    @functools.cached_property
    def _activated(self):
        if self.name != "conda":
            return {}
        script = 'for one in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do . "$one" >&2; done; env -0'
        bare = {"CONDA_PREFIX": str(self.python.parent.parent), "PATH": os.defpath}
        listing = subprocess.run(["bash", "-c", script], env=bare, capture_output=True, text=True, check=True).stdout
        return dict(entry.split("=", 1) for entry in listing.split("\0") if entry)

    def run_python(self, *arguments, **variables):
        environment = self.environment(QT_QPA_PLATFORM="offscreen", **variables)
        return subprocess.run([self.python, *arguments], cwd=ROOT, env=environment, capture_output=True, text=True)

    def missing(self, first=""):
        """The packages that the tests need and this QGIS lacks. `first` is Python to run before looking."""
        if not (shutil.which(self.python) and self.program("qgis_process")):
            return ["qgis"]
        program = f"{first}\nfrom importlib.util import find_spec\nprint(*filter(find_spec, {[*NEEDED]}))"
        found = self.run_python("-c", program).stdout.split()
        return [package for module, package in NEEDED.items() if module not in found]


def installs():
    """Those whose Pythons `PIVOT_GIS_QGIS_PYTHON` lists; or else each that is found; or else the system's, to be skipped."""
    if listed := os.environ.get("PIVOT_GIS_QGIS_PYTHON"):
        return [QgisInstall(Path(python).absolute()) for python in listed.split(os.pathsep)]
    on_path = [Path(folder).resolve() / "python3" for folder in os.get_exec_path()]
    found = [one for one in map(QgisInstall, dict.fromkeys([FROM_CI, *on_path])) if one.program("qgis_process")]
    return found or [QgisInstall(Path("/usr/bin/python3"))]


def running():
    """The QGIS whose Python this is."""
    return QgisInstall(Path(sys.executable))
