"""Results that are styled by their files, and are still there when the project is opened again."""

import re
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsVectorLayer

import pivot_gis
from tests.builders import SAMPLE

pytestmark = pytest.mark.usefixtures("undrawn")
MACHINE, DEM, REGION = str(SAMPLE / "invernada.toml"), str(SAMPLE / "dem.tif"), SAMPLE / "region"
QUICK = {"MACHINE": MACHINE, "DEM": DEM, "CELL": 10, "STEP": 10}


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"pivotgis:{name}")


def tree():
    groups = QgsProject.instance().layerTreeRoot().findGroups()
    return {group.name(): [node.layer() for node in group.children()] for group in groups}


def legend(layer):
    renderer = layer.renderer()
    if isinstance(layer, QgsRasterLayer):
        return [label for label, _ in renderer.legendSymbologyItems()]
    return [item.label() for item in renderer.legendSymbolItems()]


def test_a_saved_project_reopens_whole(load, tmp_path):
    load("map", **{**algorithm("map").temporary_outputs(), **QUICK, "OUTPUT": str(tmp_path / "out")})
    project = QgsProject.instance()
    assert project.write(str(tmp_path / "farm.qgz"))
    project.clear()
    moved = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name}_moved"))
    assert project.read(str(moved / "farm.qgz"))
    layers = tree()["Invernada"]
    assert [(Path(layer.source()).parent, layer.isValid()) for layer in layers] == [(moved / "out", True)] * 6
    assert all(layer.featureCount() for layer in layers if isinstance(layer, QgsVectorLayer))
    assert legend(layers[2]) == ["none", "0–1 m", "1–2 m", "2–4 m", "> 4 m"]


def test_a_group_says_which_what_if_its_files_hold(load, process, tmp_path):
    for folder, pressure in (("a", "25 m"), ("b", "30 m"), ("a", "20 m")):
        outputs = {**algorithm("map").temporary_outputs(), "OUTPUT": str(tmp_path / folder)}
        load("map", INLET_PRESSURE=pressure, **outputs, **QUICK)
    sizes = {name: len(layers) for name, layers in tree().items()}
    assert sizes == {"Invernada (inlet at 20.0 m)": 6, "Invernada (inlet at 30.0 m)": 6}
    process("map", TIMER=50, UNITS=1, OUTPUT=str(tmp_path / "b"), **QUICK)  # which loads nothing
    deficit = tree()["Invernada (timer at 50 %)"][2]
    assert (deficit.name(), legend(deficit)[-1]) == ("Pressure deficit (psi)", "> 6 psi")


def test_files_written_outside_qgis_open_styled_and_in_portuguese(tmp_path):
    settings = {"step": 30, "language": "pt"}
    pivot_gis.map_pivot(
        SAMPLE / "invernada_pump.toml", DEM, tmp_path / "a", cell=20, sector=60, prescription="8 mm", **settings
    )
    pivot_gis.crew_sheet(MACHINE, DEM, tmp_path / "a", **settings)
    pivot_gis.sample_towers(MACHINE, DEM, tmp_path / "a", **settings)
    pivot_gis.solve_drip_system(SAMPLE / "drip.toml", tmp_path / "a", language="pt")
    pivot_gis.map_region(REGION / "pivots.geojson", REGION / "dem.tif", tmp_path / "b", cell=40, **settings)
    for path in (*tmp_path.glob("a/*.tif"), *tmp_path.glob("b/*.vrt"), *tmp_path.glob("b/pivots/P1/*.tif")):
        unit = {"pressure": "mca", "deficit": "mca", "peak_rate": "mm/h"}.get(path.stem, "mm")
        assert re.fullmatch(rf"[\d,> ]+ {unit}", legend(QgsRasterLayer(str(path)))[-1]), path
    tables = {"contours": ("pressure", "depth", "deficit_zones"), "towers": ("towers", "wheel_tracks")}
    layers = {
        (path.parent.name, table): QgsVectorLayer(f"{path}|layername={table}")
        for path in tmp_path.glob("?/*.gpkg")
        for table in tables.get(path.stem, [path.stem])
    }
    assert len(layers) == 12
    for key, layer in layers.items():
        assert [field.name() for field in layer.fields() if field.alias() in ("", field.name())] == ["fid"], key
    zones, contours, pivots = layers["a", "deficit_zones"], layers["a", "pressure"], layers["b", "pivots"]
    assert zones.fields().field("max_deficit_m").alias() == "Maior déficit (mca)"
    assert (contours.labelsEnabled(), contours.labeling().settings().fieldName.endswith("' mca'")) == (True, True)
    assert contours.fields().field("unit").editorWidgetSetup().config() == {"map": {"mca": "m"}}
    assert (legend(pivots)[0], len(pivots.actions().actions("Feature"))) == ("falhou", 2)


def test_the_only_dem_is_preselected(load, tmp_path):
    def offered(name):
        return (form := algorithm(name)) and form.parameterDefinition("DEM").defaultValueForGui()

    load("map", **algorithm("map").temporary_outputs(), **QUICK)
    assert not offered("map")
    dem = QgsProject.instance().addMapLayer(QgsRasterLayer(DEM))
    assert ({offered(name) for name in ("map", "quick", "crew", "batch", "design")}, bool(offered("cans"))) == (
        {dem.id()},
        False,
    )
    QgsProject.instance().addMapLayer(QgsRasterLayer(str(REGION / "dem.tif")))
    assert not offered("map")


def test_every_algorithm_has_a_report_for_the_viewer(process):
    for one in QgsApplication.processingRegistry().providerById("pivotgis").algorithms():
        assert one.outputDefinition("REPORT").type() == "outputHtml"
    for result in (process("crew", INLET_PRESSURE="30 m", MACHINE=MACHINE, DEM=DEM, STEP=30), process("cache")):
        assert f"<strong>{result['VERDICT']}</strong>" in Path(result["REPORT"]).read_text(encoding="utf-8")
        assert "short" not in result["VERDICT"] or result["VERDICT"].startswith("No part")


def test_the_released_styles_still_apply():
    from pivotgis import styles

    raster, outlines = QgsRasterLayer(DEM), QgsVectorLayer(str(REGION / "pivots.geojson"))
    styles.ramp("depth", [1, 5], "mm")(raster)
    styles.graduated("towers", [0, 5, 10], "x")(outlines)
    styles.labelled(outlines, '"id"', False)
    assert (legend(raster)[-1], legend(outlines), outlines.labelsEnabled()) == ("5 mm", ["0–5 x", "5–10 x"], True)
