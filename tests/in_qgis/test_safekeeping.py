"""The rule for writing, as QGIS's users meet it."""

import shutil

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from tests.builders import SAMPLE, snapshot
from tests.in_qgis.conftest import Log

pytestmark = pytest.mark.usefixtures("undrawn")
QUICK = {"MACHINE": str(SAMPLE / "invernada.toml"), "DEM": str(SAMPLE / "dem.tif"), "CELL": 10, "STEP": 10}
REGION = {"INVENTORY": str(SAMPLE / "region/pivots.geojson"), "DEM": str(SAMPLE / "region/dem.tif"), "STEP": 10}


def test_a_file_in_the_way_needs_the_box_or_its_own_name(process, tmp_path):
    mine = tmp_path / "depth.tif"
    for permission in ({"OVERWRITE": True}, {"DEPTH": str(mine)}):
        shutil.rmtree(tmp_path)
        tmp_path.mkdir()
        mine.write_text("mine")
        with pytest.raises(QgsProcessingException, match=r"\(depth.tif\).*“Replace files”"):
            process("map", OUTPUT=str(tmp_path), **QUICK)
        process("map", OUTPUT=str(tmp_path), **permission, **QUICK)
        assert QgsRasterLayer(str(mine)).isValid()


def test_no_output_replaces_an_input_layers_file(process, tmp_path):
    dem, pivots = (str(shutil.copy(REGION[name], tmp_path)) for name in ("DEM", "INVENTORY"))
    raster, outlines = QgsProject.instance().addMapLayers([QgsRasterLayer(dem), QgsVectorLayer(pivots)])
    before = snapshot(tmp_path)
    with pytest.raises(QgsProcessingException, match="would replace this input"):
        process("map", **{**QUICK, "DEM": raster}, DEPTH=dem, OVERWRITE=True)
    with pytest.raises(QgsProcessingException, match="would replace this input"):
        process("batch", INVENTORY=outlines, DEM=raster, PIVOTS=pivots, OVERWRITE=True)
    assert before.items() <= snapshot(tmp_path).items()


def test_looking_is_no_change_and_editing_is(process, tmp_path):
    run = {**REGION, "CELL": 20, "OUTPUT": str(tmp_path), "PIVOTS": str(tmp_path / "pivots.gpkg")}
    assert QgsVectorLayer(process("batch", **run)["PIVOTS"]).featureCount() == 9
    project = QgsProject.instance()
    for path in (*tmp_path.glob("*.vrt"), tmp_path / "pivots/P1/depth.tif"):
        project.addMapLayer(QgsRasterLayer(str(path))).dataProvider().bandStatistics(1)
    for path in (tmp_path / "contours.gpkg", tmp_path / "pivots/P1/contours.gpkg"):
        assert list(project.addMapLayer(QgsVectorLayer(str(path))).getFeatures())
    edited = project.addMapLayer(QgsVectorLayer(f"{tmp_path}/pivots/P2/contours.gpkg|layername=pressure"))
    assert [edited.startEditing(), edited.deleteFeature(1), edited.commitChanges()] == [True] * 3
    project.clear()
    warnings = process("batch", UNITS=1, **run)["log"].warnings
    (moved,) = tmp_path.rglob("set_aside/*/*")
    assert (moved.parts[-4], moved.name, str(moved.parent) in warnings[-1]) == ("P2", "contours.gpkg", True)


def test_a_cancelled_region_says_what_was_kept(tmp_path):
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 20 and log.cancel())
    algorithm = QgsApplication.processingRegistry().algorithmById("pivotgis:batch")
    algorithm.run({**REGION, "CELL": 1, "OUTPUT": str(tmp_path)}, QgsProcessingContext(), log)
    (warning,) = log.warnings
    assert f"Stopped with {len(list(tmp_path.glob('pivots/*/summary.json')))} of 9 pivots" in warning
    assert "resumes" in warning
