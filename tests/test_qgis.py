"""Runs the plugin's tests, and the core's on QGIS's older libraries and GDAL back end, in QGIS's own Python."""

import configparser
import importlib.util
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import pivot_gis
from tests.builders import ROOT
from tests.desktop import run_in_desktop

QGIS_PYTHON = os.environ.get("PIVOT_GIS_QGIS_PYTHON", "/usr/bin/python3")
NEEDED = {
    "qgis.core, osgeo.gdal": "qgis",
    "geopandas": "geopandas",
    "scipy": "scipy",
    "matplotlib, contourpy": "matplotlib",
    "openpyxl": "openpyxl",
    "pytest": "pytest",
}


def in_qgis_python(*arguments):
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "PIVOT_GIS_SCRIPTS": os.path.dirname(sys.executable)}
    return subprocess.run([QGIS_PYTHON, *arguments], cwd=ROOT, env=environment, capture_output=True, text=True)


def missing_packages(*first):
    """The Debian packages that the tests in QGIS's Python need and do not find. `first` is code to run beforehand."""
    missing = [] if shutil.which("qgis_process.bin") or shutil.which("qgis_process") else ["qgis"]
    for module, package in NEEDED.items():
        if not shutil.which(QGIS_PYTHON) or in_qgis_python("-c", ";".join([*first, f"import {module}"])).returncode:
            missing.append(f"python3-{package}")
    return " ".join(missing)


def test_a_library_that_qgis_lacks_is_named_and_the_readme_names_them_all():
    assert "python3-openpyxl" in missing_packages("import sys", "sys.modules['openpyxl'] = None")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [package for package in NEEDED.values() if f"python3-{package}" not in readme] == []


if not importlib.util.find_spec("qgis"):

    @pytest.mark.parametrize("folders", ["in_qgis", "storage inputs analysis terrain maps jobs water outputs"])
    def test_in_qgis_python(folders, record_property):
        if missing := missing_packages():
            pytest.skip(f"QGIS was not tested: {QGIS_PYTHON} lacks {missing} (or set PIVOT_GIS_QGIS_PYTHON)")
        done = in_qgis_python(
            "-m",
            "pytest",
            "-q",
            "-p",
            "no:cacheprovider",
            "-m",
            "not statistical",
            *(f"tests/{name}" for name in folders.split()),
        )
        assert done.returncode == 0, done.stdout + done.stderr
        record_property(f"in QGIS's Python, {folders}", done.stdout.splitlines()[-1])

    def test_in_qgis_python_and_its_desktop(tmp_path, record_property):
        if missing := missing_packages() or (
            "" if shutil.which("xvfb-run") and shutil.which("xauth") else "xvfb xauth"
        ):
            pytest.skip(f"The workbench was not tested: this machine lacks {missing}")
        program = (
            "import pytest; print('status', int(pytest.main(['-q', '-p', 'no:cacheprovider', 'tests/in_desktop'])))"
        )
        status, output = run_in_desktop(program, tmp_path, os.path.dirname(QGIS_PYTHON))
        assert (status, output.splitlines()[-1]) == (0, "status 0"), output
        record_property("in QGIS's desktop", output.splitlines()[-2])


def test_the_zip_keeps_the_repository_rules(tmp_path):
    out = tmp_path / "plugin.zip"
    subprocess.run([sys.executable, ROOT / "scripts" / "build_plugin.py", out, "--email", "a@example.org"], check=True)
    archive = zipfile.ZipFile(out)
    names = archive.namelist()
    assert out.stat().st_size < 25e6
    assert {name.split("/")[0] for name in names} == {"pivotgis"}
    assert {f"pivotgis/{name}" for name in ("__init__.py", "metadata.txt", "LICENSE", "icon.svg")} <= set(names)
    assert not [name for name in names if name.endswith((".pyc", ".so", ".pyd")) or "/test" in name]
    assert not [name for name in names if name.endswith(".py") and b"from pivot_gis" in archive.read(name)]
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("pivotgis/metadata.txt").decode())
    general = metadata["general"]
    assert (general["version"], general["email"]) == (pivot_gis.__version__, "a@example.org")
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
