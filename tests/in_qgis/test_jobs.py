"""The algorithms that stand for the other commands."""

from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsFeature, QgsGeometry, QgsProject, QgsRenderContext, QgsVectorLayer

import pivot_gis
from tests.builders import SAMPLE, SITE, read_json, read_raster, read_rows

MACHINE, DEM = str(SAMPLE / "invernada.toml"), str(SAMPLE / "dem.tif")


def test_design_from_the_form_equals_the_file(process, tmp_path):
    form = {"SPANS": "4 x 55 m; 4 x 48 m", "OVERHANG": "24 m", "SPACING": "2.3 m", "OUTLET_HEIGHT": "2.15 m"}
    filled = process("design", CENTRE=f"{SITE.x},{SITE.y} [{SITE.crs}]", DEM=DEM, **form)
    given = process("design", SPEC=str(SAMPLE / "design.toml"), DEM=DEM, OUTPUT=str(tmp_path))
    assert read_rows(filled["CHART"]) == read_rows(given["CHART"])
    record = read_json(tmp_path / "design.json")
    assert pivot_gis.read_machine(filled["MACHINE"]).supply.heads == (record["inlet_pressure_m"],)
    assert record["inlet_pressure_m"] > record["level_inlet_pressure_m"]


def test_design_for_a_pump(process, tmp_path):
    pump = {
        "PUMP_CURVE": str(SAMPLE / "pump.csv"),
        "LIFT": "63 m",
        "MAINLINE": "840 m x 200 mm C 150",
        "FOR_PUMP": True,
    }
    form = {"CENTRE": f"{SITE.x},{SITE.y} [{SITE.crs}]", "SPANS": "8 x 50 m", "CATALOG": 3, "STEP": 30}
    result = process("design", DEM=DEM, PAPER=2, OUTPUT=str(tmp_path), **form, **pump)
    turn = pivot_gis.simulate(pivot_gis.read_machine(result["MACHINE"]), pivot_gis.open_terrain(DEM), 30)
    assert 0 <= (turn.inlet_pressure - turn.required_inlet_pressure).min() < 0.5
    assert turn.machine.sprinklers.catalog == "senninger-up3"
    assert b"/MediaBox [ 0 0 612 792 ]" in Path(result["PACKAGE"]).read_bytes()


def test_a_printout_is_read_and_checked(process):
    result = process("chart", FILE=str(SAMPLE / "printout.txt"), CATALOG=1, FLOW="200 m3/h")
    read, sample = (
        [(float(row["distance_m"]), row["nozzle"]) for row in read_rows(path)]
        for path in (result["CHART"], SAMPLE / "chart.csv")
    )
    assert read == sample
    assert result["OUTLETS"] == 189
    assert "232.3 m³/h, against 200.0 m³/h" in result["log"].warnings[0]


def test_batch_arrives_styled_by_deficit(qgis, tmp_path):
    from qgis import processing

    region = {"INVENTORY": str(SAMPLE / "region/pivots.geojson"), "DEM": str(SAMPLE / "region/dem.tif")}
    result = processing.runAndLoadResults(
        "pivotgis:batch", {**region, "PIVOTS": "TEMPORARY_OUTPUT", "OUTPUT": str(tmp_path)}
    )
    qgis.processEvents()
    mosaic, pivots = (node.layer() for node in QgsProject.instance().layerTreeRoot().children()[0].children())
    assert (result["FAILED"], len(result["MOSAICS"]), pivots.featureCount()) == (0, 3, 9)
    assert (mosaic.name(), mosaic.isValid()) == ("Pressure deficit (m)", True)
    assert QgsProject.instance().layerTreeRoot().findLayer(mosaic).isVisible()
    assert mosaic.renderer().shader().shade(0)[4] == 255  # or a pivot's worst colour would show through its sound parts
    context, renderer = QgsRenderContext(), pivots.renderer().clone()
    renderer.startRender(context, pivots.fields())
    for feature in pivots.getFeatures():
        context.expressionContext().setFeature(feature)
        colour = renderer.symbolForFeature(feature, context).color().name()
        value, noise = (
            (feature["max_deficit_m"], 0) if feature["pressure_given"] else (feature["extra_pressure_m"], 2.5)
        )
        assert (colour == "#662506", colour == "#f0f0f0") == (value > 4, value <= noise)
        assert feature["radius_m"] == pytest.approx(round(feature["radius_m"], -1), abs=0.3)
    renderer.stopRender(context)
    QgsProject.instance().clear()


def test_crew_and_calibrate_without_rasterio(qgis_process, tmp_path):
    common = [f"MACHINE={MACHINE}", f"DEM={DEM}", f"OUTPUT={tmp_path}"]
    assert "Park at 11" in qgis_process("run", "pivotgis:crew", "--", *common, "DEM_ERROR=2 ft", "PAPER=2")
    assert b"/MediaBox [ 0 0 612 792 ]" in (tmp_path / "crew.pdf").read_bytes()
    assert read_json(tmp_path / "crew.json")["dem_error_m"] == 0.61
    qgis_process("run", "pivotgis:calibrate", "--", *common, f"READINGS={SAMPLE / 'gauges.csv'}")
    assert read_json(tmp_path / "calibration.json")["suspect_gauges_m"] == [164.15]


def test_energy(process):
    result = process(
        "energy", MACHINE=str(SAMPLE / "invernada_pump.toml"), DEM=DEM, TARIFF=0.45, LOG=str(SAMPLE / "pump_log.csv")
    )
    assert result["KWH_PER_TURN"] == pytest.approx(
        sum(float(row["kwh"]) for row in read_rows(result["TABLE"])), abs=0.05
    )
    assert "cavitate" in result["log"].warnings[0]


@pytest.mark.parametrize(
    ("file", "layers"),
    [("invernada_pump.toml", {"Runoff risk (mm)", "Peak application rate (mm/h)"}), ("invernada.toml", set())],
)
def test_the_maps_further_outputs(qgis, file, layers):
    from qgis import processing

    outputs = dict.fromkeys(("RUNOFF", "PEAK_RATE", "SECTORS"), "TEMPORARY_OUTPUT")
    processing.runAndLoadResults(
        "pivotgis:map", {"MACHINE": str(SAMPLE / file), "DEM": DEM, "CELL": 5, "PRESCRIPTION": "8 mm", **outputs}
    )
    qgis.processEvents()
    assert {layer.name() for layer in QgsProject.instance().mapLayers().values()} == {"Timer by sector", *layers}
    QgsProject.instance().clear()


@pytest.mark.parametrize("left_out", [False, True])
def test_the_overview_can_be_left_out(process, tmp_path, left_out):
    result = process(
        "map", MACHINE=str(SAMPLE / "invernada.toml"), DEM=DEM, CELL=5, NO_FIGURE=left_out, OUTPUT=str(tmp_path)
    )
    assert ("OVERVIEW" in result, any(tmp_path.rglob("overview.png"))) == (not left_out, not left_out)


def test_a_backdrop_of_layers(process, tmp_path):
    well = QgsVectorLayer(f"Point?crs={SITE.crs}&field=name:string", "wells", "memory")
    (feature := QgsFeature(well.fields())).setGeometry(QgsGeometry.fromWkt(f"POINT ({SITE.x + 9e4} {SITE.y})"))
    well.dataProvider().addFeatures([feature])
    QgsProject.instance().addMapLayer(well)
    result = process("crew", MACHINE=MACHINE, DEM=DEM, STEP=30, BACKDROP=[well.id(), DEM], OUTPUT=str(tmp_path))
    assert [note.partition(",")[0] for note in result["log"].warnings] == ["Warning: wells has nothing near this pivot"]


def test_cans_and_emitter(process):
    result = process("cans", FILE=str(SAMPLE / "cans.csv"), MACHINE=MACHINE, DEM=DEM, AZIMUTH=180)
    assert [line.split(",")[0] for line in result["log"].lines if "Inspect" in line] == [
        "Inspect outlet 87",
        "Inspect outlet 150",
    ]
    assert process("emitter", FILE=str(SAMPLE / "emitter.csv"))["X"] == pytest.approx(0.5235, abs=1e-4)


def test_drip_from_the_form_and_along_lines(process):
    tank = {
        "FULL_LEVEL": "6,8 m",
        "EMPTY_LEVEL": "5.8 m",
        "VOLUME": "10 m3",
        "PIPE_LENGTH": "15 m",
        "PIPE_DIAMETER": "72.5 mm",
        "FITTINGS_K": 5,
    }
    filled, given = process("drip", SLOPE=-0.2, COUNT=60, **tank), process("drip", SPEC=str(SAMPLE / "drip.toml"))
    assert read_json(filled["SUMMARY"])["drain_hours"] == read_json(given["SUMMARY"])["drain_hours"]
    layer, feature = QgsVectorLayer(f"CompoundCurveZM?crs={SITE.crs}", "rows", "memory"), QgsFeature()
    x, y = SITE.x, SITE.y  # half a circle of radius 20 m
    feature.setGeometry(
        QgsGeometry.fromWkt(f"CompoundCurveZM(CircularStringZM({x} {y} 0 0, {x + 20} {y + 20} 0 0, {x + 40} {y} 0 0))")
    )
    assert layer.dataProvider().addFeatures([feature])[0]
    result = process(
        "drip", LINES=QgsProject.instance().addMapLayer(layer), DEM=DEM, INLET_PRESSURE="55 kPa", EMITTERS="memory:"
    )
    assert result["EMITTERS"].featureCount() == 209
    assert next(result["EMITTERS"].getFeatures())["elevation_m"] == pytest.approx(865.03, abs=0.05)


def test_a_corner_machine_on_a_well_is_mapped_and_audited(process):
    corner = {"MACHINE": str(SAMPLE / "corner" / "machine.toml"), "DEM": DEM}
    wanted = dict.fromkeys(("NET_DEPTH", "CORNER_ARM"), "TEMPORARY_OUTPUT")
    result = process("map", WATER_TABLE_DROP="5 m", CELL=4, NO_FIGURE=True, **corner, **wanted)
    summary = read_json(result["SUMMARY"])
    assert (summary["static_level_m"], result["CORNER_ARM"].featureCount()) == (35, 72)
    assert np.nansum(read_raster(result["NET_DEPTH"])[0]) * 16e-3 == pytest.approx(
        0.9034 * summary["volume_m3"], rel=0.01
    )
    audit = process("energy", FUEL=4, FUEL_PRICE="0.8/L", STEP=2, **corner)
    assert ("of propane" in audit["VERDICT"], 100 < audit["NEBRASKA_RATING_PCT"] < 107) == (True, True)


def test_the_form_takes_a_corner_arm_and_the_wind(process):
    result = process(
        "describe",
        CENTRE=f"{SITE.x},{SITE.y} [{SITE.crs}]",
        SPANS="7 x 50 m",
        CHART=str(SAMPLE / "corner" / "chart.csv"),
        CATALOG=3,
        INLET_PRESSURE="30 m",
        CORNER_SPAN="205 ft",
        CORNER_OVERHANG="82 ft",
        CORNER_BOUNDARY=str(SAMPLE / "corner" / "field.geojson"),
        CORNER_LEADING=True,
        WIND="3.5 m/s",
        MACHINE="TEMPORARY_OUTPUT",
    )
    machine = pivot_gis.read_machine(result["MACHINE"])
    assert (machine.lateral.length, machine.corner.leading) == (pytest.approx(350 + 287 * 0.3048), True)
    assert machine.corner.boundary[0].max() == pytest.approx(375, abs=0.05)
    assert machine.weather.loss == pytest.approx(0.1074, abs=1e-4)
