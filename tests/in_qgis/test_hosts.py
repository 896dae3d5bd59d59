"""The plugin under qgis_process, background tasks, the modeler and the desktop's loader."""

import ast
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pyproj
import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProject,
)
from qgis.PyQt.QtGui import QFont

import pivot_gis
from tests.builders import ROOT, SAMPLE, read_json, read_raster, snapshot

MACHINE, DEM = str(SAMPLE / "invernada.toml"), str(SAMPLE / "dem.tif")


def test_qgis_process_without_rasterio_matches_the_command_line(qgis_process, tmp_path):
    command = shutil.which("pivot-gis", path=os.environ.get("PIVOT_GIS_SCRIPTS"))
    command = [command] if command else [sys.executable, "-m", "pivot_gis"]
    subprocess.run([*command, "map", MACHINE, "--terrain", DEM, "--out", tmp_path / "cli"], check=True, cwd=ROOT)
    outputs = [f"{name.upper()}={tmp_path / name}.tif" for name in ("pressure", "deficit", "depth")]
    qgis_process("run", "pivotgis:map", "--", f"MACHINE={MACHINE}", f"DEM={DEM}", *outputs)
    for name in ("pressure", "deficit", "depth"):
        (ours, info), (theirs, their_info) = (
            read_raster(folder / f"{name}.tif") for folder in (tmp_path, tmp_path / "cli")
        )
        assert (info.transform, info.unit) == (their_info.transform, their_info.unit)
        np.testing.assert_allclose(ours, theirs, atol=0.001, rtol=0)


@pytest.mark.parametrize(("locale", "text"), [("C", "this QGIS has Python 3.9. On"), ("pt_BR", "tem o Python 3.9. No")])
def test_an_old_python_is_told_which_qgis_to_get(plugins, locale, text):
    for name in ("__init__", "old_python", "language"):
        ast.parse((plugins / "pivotgis" / f"{name}.py").read_text(encoding="utf-8"), feature_version=(3, 7))
    program = f"""
import sys, unittest.mock, qgis.utils, qgis.PyQt.QtWidgets as widgets, pivotgis.language
application, pivotgis.language.language = widgets.QApplication([]), lambda: "{locale[:2]}"
sys.version_info, iface = (3, 9, 5), unittest.mock.Mock(**{{"mainWindow.return_value": None}})
qgis.utils.iface = iface
plugin = pivotgis.classFactory(iface)
plugin.initProcessing(), plugin.initGui(), plugin.unload()
print(iface.messageBar().pushMessage.call_args, "pivotgis.pivot_gis" in sys.modules, iface.removePluginMenu.called)
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=plugins, capture_output=True, text=True)
    assert (text in done.stdout, done.stdout.split()[-2:]) == (True, ["False", "True"]), done.stderr


def test_portuguese_follows_the_locale(qgis_process):
    output = qgis_process("run", "pivotgis:example", "--", "CELL=10", LANG="pt_BR.UTF-8", LC_ALL="pt_BR.UTF-8")
    assert "4,4 mca no balan" in output


def test_ten_background_runs_with_the_pyproj_that_crashes(plugins):
    """QGIS 3.44 has pyproj 3.7.2 itself."""
    if not "3.7.0" <= pyproj.__version__ <= "3.7.2":
        pytest.skip("this QGIS has no pyproj that crashes")
    script = Path(__file__).with_name("ten_runs.py")
    done = subprocess.run([sys.executable, script, plugins], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    version, *shares = done.stdout.split()
    assert (version, len(shares), len(set(shares))) == (pyproj.__version__, 10, 1)
    assert 25 < float(shares[0]) < 35


@pytest.mark.parametrize("percent", [1, 20, 55])
def test_cancel_stops_within_a_second_and_leaves_no_file(tmp_path, percent):
    feedback, asked = QgsProcessingFeedback(), []

    def watch(progress):
        if progress >= percent and not asked:
            asked.append(time.monotonic())
            feedback.cancel()

    feedback.progressChanged.connect(watch)
    parameters = {
        "MACHINE": MACHINE,
        "DEM": DEM,
        "CELL": 0.1,
        "STEP": 0.1,
        "OUTPUT": str(tmp_path / "out"),
        "DEPTH": str(tmp_path / "d.tif"),
    }
    results, _ = (
        QgsApplication.processingRegistry()
        .algorithmById("pivotgis:map")
        .run(parameters, QgsProcessingContext(), feedback)
    )
    assert time.monotonic() - asked[0] < 1
    assert (results, snapshot(tmp_path)) == ({}, {})
    for thread in threading.enumerate():
        if thread.name.startswith("pivot_gis"):
            thread.join()
    assert not snapshot(tmp_path)


def test_a_step_of_a_model(tmp_path):
    source, model = QgsProcessingModelChildParameterSource, QgsProcessingModelAlgorithm("model", "tests")

    def add(name, algorithm, **sources):
        child = QgsProcessingModelChildAlgorithm(algorithm)
        child.setChildId(name)
        for key, value in sources.items():
            child.addParameterSources(
                key, [source.fromChildOutput(*value) if isinstance(value, tuple) else source.fromStaticValue(value)]
            )
        model.addChildAlgorithm(child)

    add("map", "pivotgis:map", MACHINE=MACHINE, DEM=DEM, CELL=2, OUTPUT=str(tmp_path))
    add("raster", "native:rasterlayerstatistics", INPUT=("map", "DEFICIT"), BAND=1)
    add("zones", "native:dissolve", INPUT=("map", "DEFICIT_ZONES"))
    output = QgsProcessingModelOutput("ZONES")
    output.setChildId("zones")
    output.setChildOutputName("OUTPUT")
    model.childAlgorithm("zones").setModelOutputs({"ZONES": output})
    model.updateDestinationParameters()
    context = QgsProcessingContext()
    results, ok = model.run({"zones:ZONES": "memory:"}, context, QgsProcessingFeedback())
    assert ok
    summary = read_json(results["CHILD_RESULTS"]["map"]["SUMMARY"])
    assert results["CHILD_RESULTS"]["raster"]["MAX"] == pytest.approx(summary["max_deficit_m"], abs=0.05)
    zone = next(context.getMapLayer(results["zones:ZONES"]).getFeatures())
    assert zone.geometry().area() == pytest.approx(summary["area_ha"] * summary["deficit_area_pct"] * 100, rel=0.01)


def test_results_arrive_named_styled_and_stacked(qgis):
    from qgis import processing

    algorithm = QgsApplication.processingRegistry().algorithmById("pivotgis:example")
    outputs = {p.name(): "TEMPORARY_OUTPUT" for p in algorithm.destinationParameterDefinitions() if p.createByDefault()}
    processing.runAndLoadResults("pivotgis:example", {**outputs, "CELL": 5, "UNITS": 1})
    qgis.processEvents()
    (group,) = QgsProject.instance().layerTreeRoot().children()
    layers = {node.name(): node.layer() for node in group.children()}
    assert group.name() == "Invernada"
    assert list(layers) == [
        "Pressure contours",
        "Deficit zones",
        "Pressure deficit (psi)",
        "Pressure (psi)",
        "Depth contours",
        "Applied depth (in)",
    ]
    shader = layers["Pressure deficit (psi)"].renderer().shader()
    assert shader.shade(0)[4] == 0
    assert shader.shade(0.01)[1:] == (0xFE, 0xD9, 0x8E, 255)
    assert shader.shade(50)[1:] == (0x66, 0x25, 0x06, 255)
    assert all(label.endswith(" psi") for label, _ in layers["Pressure (psi)"].renderer().legendSymbologyItems())
    assert layers["Pressure contours"].labelsEnabled()
    QgsProject.instance().clear()


def test_every_algorithm_has_help_and_an_icon():
    for algorithm in QgsApplication.processingRegistry().providerById("pivotgis").algorithms():
        assert len(algorithm.shortHelpString()) > 100
        assert not algorithm.icon().isNull()


def test_qgis_4_is_told_the_rasters_format_and_labels_keep_a_normal_weight(load):
    provider = QgsApplication.processingRegistry().providerById("pivotgis")
    assert provider.supportedOutputRasterLayerFormatAndExtensions() == [("GTiff", "tif"), ("GTiff", "tiff")]
    load("map", MACHINE=MACHINE, DEM=DEM, CELL=20, STEP=30, NO_FIGURE=True, PRESSURE_CONTOURS="TEMPORARY_OUTPUT")
    (layer,) = QgsProject.instance().mapLayers().values()
    assert layer.labeling().settings().format().font().weight() == QFont.Weight.Normal
    assert 'fontWeight="-1"' in pivot_gis.Styles().lines("value")[1]  # 50 is normal in Qt 5, and a hairline in Qt 6
