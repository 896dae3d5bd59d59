"""A QGIS that lacks a library, or cannot load one."""

import subprocess
import sys

import pytest

from tests.builders import SAMPLE

# A QGIS of its own, with the workbench's module loaded, which runs each algorithm that it is given.
PROGRAM = """
import sys, qgis.core
application = qgis.core.QgsApplication([], False)
application.initQgis()
sys.path[:0] = sys.argv[1:3]
import pivotgis, pivotgis.workbench.dock
(plugin := pivotgis.classFactory(None)).initProcessing()
for name, parameters in {runs!r}:
    algorithm, log = plugin.provider.algorithm(name), qgis.core.QgsProcessingFeedback()
    results, _ = algorithm.run(parameters, qgis.core.QgsProcessingContext(), log)
    print(results.get("VERDICT") or log.textLog().replace("\\n", " "))
plugin.unload()
application.exitQgis()
"""
MAP = {"MACHINE": str(SAMPLE / "invernada.toml"), "STEP": 30, "CELL": 20, "NO_FIGURE": True}


def test_with_a_broken_scipy_a_map_is_made_and_a_calibration_says_what_to_install(plugins, tmp_path):
    (tmp_path / "scipy").mkdir()
    (tmp_path / "scipy" / "__init__.py").write_text("raise ValueError('numpy.dtype size changed')")
    on_a_dem = {**MAP, "DEM": str(SAMPLE / "dem.tif")}
    runs = [("map", on_a_dem), ("calibrate", {**on_a_dem, "READINGS": str(SAMPLE / "gauges.csv")})]
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM.format(runs=runs), plugins, tmp_path], capture_output=True, text=True
    )
    mapped, refused = done.stdout.splitlines()
    assert "of the field is short" in mapped, done.stderr
    assert "lacks or cannot load: scipy." in refused and "size changed" in refused and "Traceback" not in refused


def test_missing_libraries_are_named_together(qgis_process):
    message = qgis_process("run", "pivotgis:example", without=("scipy", "pyproj", "contourpy"), status=1)
    assert "lacks or cannot load: pyproj, contourpy." in message
    assert "Traceback" not in message.split("This job needs")[0][-300:]


@pytest.mark.parametrize(
    ("system", "advice"),
    [
        ("win32", "python3-scipy with OSGeo4W Setup"),
        ("darwin", "Install the newest QGIS from qgis.org"),
        ("linux", "sudo apt install python3-scipy"),
        ("conda", "conda install -c conda-forge scipy"),
    ],
)
def test_the_advice_is_for_this_system_alone(monkeypatch, tmp_path, system, advice):
    from pivotgis.libraries import advice_on

    (tmp_path / ("conda-meta" if system == "conda" else "lib")).mkdir()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(sys, "platform", system)
    said = advice_on(ModuleNotFoundError("no module", name="scipy.optimize"))
    assert advice in said
    assert [word for word in ("OSGeo4W", "apt", "conda") if word in said and word not in advice] == []
    assert advice_on(ValueError("a fault of our own")) == ""
