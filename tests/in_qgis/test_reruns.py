"""A second run into the same files, while the first run's layers are still loaded."""

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop

from tests.builders import SAMPLE, read_raster

pytestmark = pytest.mark.usefixtures("undrawn")
QUICK = {"MACHINE": str(SAMPLE / "invernada.toml"), "DEM": str(SAMPLE / "dem.tif"), "CELL": 10, "STEP": 10}


def layers_of(path):
    return [layer for layer in QgsProject.instance().mapLayers().values() if layer.source() == str(path)]


def shows(layer, path):
    """Whether the layer draws what is in the file now, all of it."""
    values, _ = read_raster(path)
    block = layer.dataProvider().block(1, layer.extent(), layer.width(), layer.height())
    cells = np.frombuffer(bytes(block.data()), np.float32)
    return np.array_equal(cells, np.nan_to_num(values, nan=-9999).ravel())


def test_old_and_new_layers_show_the_second_run(load, tmp_path):
    files = {"DEFICIT": str(tmp_path / "d.tif"), "PRESSURE": str(tmp_path / "p.tif")}
    load("map", INLET_PRESSURE="20 m", **files, **QUICK)
    assert shows(layers_of(files["DEFICIT"])[0], files["DEFICIT"])
    assert np.nanmax(read_raster(files["DEFICIT"])[0]) > 5
    load("map", INLET_PRESSURE="40 m", UNITS=1, **files, **{**QUICK, "CELL": 8})
    assert np.nanmax(read_raster(files["DEFICIT"])[0]) == 0
    for path in files.values():
        assert {shows(layer, path) for layer in [*layers_of(path), QgsRasterLayer(path)]} == {True}
    (pressure,) = layers_of(files["PRESSURE"])  # Processing takes up the layer that is loaded
    assert (pressure.name(), pressure.renderer().classificationMax() > 56) == ("Pressure (psi)", True)


def test_a_regions_mosaic(load, tmp_path):
    def run(pressure):
        layer = QgsVectorLayer("Point?crs=EPSG:32723&field=radius_m:double&field=pressure_m:double", "a", "memory")
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt("Point(301000 8101500)"))
        feature.setAttributes([300.0, pressure])
        assert layer.dataProvider().addFeatures([feature])[0]
        inventory = QgsProject.instance().addMapLayer(layer)
        dem = str(SAMPLE / "region/dem.tif")
        load("batch", INVENTORY=inventory, DEM=dem, PIVOTS="TEMPORARY_OUTPUT", OUTPUT=str(tmp_path))

    run(12.0)
    tile = tmp_path / "pivots/row1/deficit.tif"
    assert shows(layers_of(tmp_path / "deficit.vrt")[0], tile)
    assert np.nanmax(read_raster(tile)[0]) > 1
    run(60.0)
    assert np.nanmax(read_raster(tile)[0]) == 0
    assert {shows(layer, tile) for layer in layers_of(tmp_path / "deficit.vrt")} == {True}


def in_background(parameters):
    context, feedback, loop = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop()
    algorithm = QgsApplication.processingRegistry().algorithmById("pivotgis:map")
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    task.executed.connect(lambda *_: loop.quit())
    QgsApplication.taskManager().addTask(task)
    loop.exec()


def test_layers_that_the_user_added_after_a_run_in_the_background(load, tmp_path):
    zones, project = str(tmp_path / "zones.gpkg"), QgsProject.instance()
    outputs = {"OUTPUT": str(tmp_path / "out"), "DEFICIT_ZONES": zones, **QUICK}
    in_background({"INLET_PRESSURE": "20 m", **outputs})
    raster = project.addMapLayer(QgsRasterLayer(str(tmp_path / "out/pressure.tif"), "mine"))
    raster.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-5, -4)])
    in_folder = [f"{tmp_path}/out/contours.gpkg|layername={name}" for name in ("pressure", "deficit_zones")]
    contours, *short = (project.addMapLayer(QgsVectorLayer(uri)) for uri in (*in_folder, zones))
    assert shows(raster, raster.source())
    assert max(feature["value"] for feature in contours.getFeatures()) < 30
    assert all(list(layer.getFeatures()) for layer in short)
    in_background({"INLET_PRESSURE": "40 m", **outputs})
    assert (shows(raster, raster.source()), raster.name()) == (True, "mine")
    assert raster.dataProvider().userNoDataValues(1) == [QgsRasterRange(-5, -4)]
    assert max(feature["value"] for feature in contours.getFeatures()) > 38
    assert [(layer.featureCount(), list(layer.getFeatures())) for layer in short] == [(0, [])] * 2
    in_background({"UNITS": 1, **outputs})
    assert "max_deficit_psi" in short[0].fields().names()
