import json
import zipfile

import numpy as np
import pytest
from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)

import pivot_gis
from tests.builders import (
    LONLAT,
    SAMPLE,
    SITE,
    hill,
    raster_of,
    read_columns,
    read_json,
    read_rows,
    real_data,
    survey_of,
    to_local,
    write_dem,
)

pytestmark = pytest.mark.usefixtures("undrawn")
MACHINE, DEM = str(SAMPLE / "invernada.toml"), str(SAMPLE / "dem.tif")
QUICK = {"MACHINE": MACHINE, "CELL": 10, "STEP": 10}


def tower_error(folder, formula=hill):
    towers = read_columns(folder / "towers.csv")
    angle, distance = np.radians(towers["azimuth_deg"]), towers["distance_m"]
    return np.abs(towers["elevation_m"] - formula(distance * np.sin(angle), distance * np.cos(angle))).max()


def test_a_crs_set_on_the_layer_is_honoured(process, tmp_path):
    layer = QgsProject.instance().addMapLayer(
        QgsRasterLayer(str(write_dem(tmp_path / "wrong.tif", *raster_of(hill, SITE.crs, 5), "EPSG:32623")))
    )
    with pytest.raises(QgsProcessingException, match=r"off the DEM.*tile to “DEM”"):
        process("map", DEM=layer, **QUICK)
    layer.setCrs(QgsCoordinateReferenceSystem(SITE.crs))
    process("map", DEM=layer, OUTPUT=str(tmp_path), **QUICK)
    assert tower_error(tmp_path) < 0.01


def test_nodata_set_on_the_layer_is_honoured(process, tmp_path):
    patched = raster_of(lambda e, n: np.where(np.hypot(e, n + 164) < 9, 801.1, 800.5), SITE.crs, 5)
    layer = QgsProject.instance().addMapLayer(QgsRasterLayer(str(write_dem(tmp_path / "a.tif", *patched))))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(801.1, 801.1)])
    with pytest.raises(QgsProcessingException, match="tower 3 at 180°: the DEM has nodata") as error:
        process("map", DEM=layer, **QUICK)
    assert "Traceback" not in str(error.value)


@pytest.mark.parametrize("field", [None, "feet"])
def test_the_selected_points_of_a_memory_layer(process, tmp_path, field):
    layer = QgsVectorLayer(f"PointZM?crs={SITE.crs}&field=feet:double&field=altitude:double", "survey", "memory")
    x, y = (grid.ravel() for grid in np.meshgrid(*(np.arange(-450, 451, 15) + centre for centre in (SITE.x, SITE.y))))
    features = []
    for shift in (0, 1):
        for east, north, z in zip(x + 7 * shift, y, hill(*to_local(x, y, SITE.crs)) + shift, strict=True):
            features.append(QgsFeature(layer.fields()))
            features[-1].setGeometry(QgsGeometry.fromWkt(f"PointZM({east} {north} {5 if field else z} 9)"))
            features[-1].setAttributes([float(z / 0.3048), 3.0])
    assert layer.dataProvider().addFeatures(features)[0]
    QgsProject.instance().addMapLayer(layer)
    layer.selectByIds(list(range(1, len(x) + 1)))
    source = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    process("map", SURVEY=source, HEIGHT_FIELD=field, Z_UNIT=2 if field else 0, OUTPUT=str(tmp_path), **QUICK)
    assert tower_error(tmp_path) < 0.05


def test_trying_another_centre_pressure_and_timer(process, tmp_path):
    elsewhere = (LONLAT[0] + 1, LONLAT[1] + 1)
    dem = write_dem(tmp_path / "a.tif", *raster_of(hill, SITE.crs, 5, lonlat=elsewhere))
    centre = "{},{} [EPSG:4326]".format(*elsewhere)
    result = process(
        "map", DEM=str(dem), CENTRE=centre, INLET_PRESSURE="60 psi", TIMER=35, OUTPUT=str(tmp_path), **QUICK
    )
    assert tower_error(tmp_path) < 0.01
    assert read_columns(tmp_path / "positions.csv")["inlet_pressure_m"] == pytest.approx(42.184)
    assert read_json(result["SUMMARY"])["turn_hours"] == pytest.approx(2 * np.pi * 411.57 / (280 * 0.35), abs=0.001)
    assert "Assumed: The timer was set to 35 %." in result["log"].lines


def test_warnings_reach_the_log(process):
    assert "nearest profile" in process("map", PROFILES=str(SAMPLE / "profiles.csv"), **QUICK)["log"].warnings[0]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "“DEM”, “Survey points”, “A terrain file” or “Public terrain” is missing"),
        ({"DEM": DEM, "INLET_PRESSURE": "30"}, "“Inlet pressure”: 30 has no unit"),
    ],
)
def test_bad_answers(process, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        process("map", **QUICK, **parameters)


@pytest.mark.parametrize("from_layer", [False, True])
def test_the_form_describes_the_sample(process, tmp_path, from_layer):
    result = process(
        "describe",
        NAME='Pivô "3"',
        CENTRE=f"{SITE.x},{SITE.y} [{SITE.crs}]",
        SPANS="54,19 m; 2 x 54.98 m; 57.27 m; 3x48.11m; 45.82 m",
        OVERHANG="25.19 m",
        OUTLET_HEIGHT="2.15 m",
        SPEED="280 m/h",
        TIMER=70,
        INLET_PRESSURE="22 mca",
        MACHINE=str(tmp_path / "meu pivô.toml"),
        **{"CHART_LAYER" if from_layer else "CHART": str(SAMPLE / "chart.csv")},
    )
    terrain = pivot_gis.open_terrain(DEM)
    described, sample = (
        pivot_gis.simulate(pivot_gis.read_machine(path), terrain, 30) for path in (result["MACHINE"], MACHINE)
    )
    assert described.machine.name == 'Pivô "3"'
    assert described.depth == pytest.approx(sample.depth)
    assert described.pressure == pytest.approx(sample.pressure)


def test_the_form_takes_a_part_circle_and_an_end_gun(process):
    answers = {
        "CENTRE": "-45,-21 [EPSG:4326]",
        "SPANS": "8 x 180 ft",
        "INLET_PRESSURE": "40 psi",
        "CHART": str(SAMPLE / "chart.csv"),
    }
    gun = {
        "END_GUN_FLOW": "80 gpm",
        "END_GUN_THROW": "90 ft",
        "END_GUN_PRESSURE": "50 psi",
        "END_GUN_ARCS": "310-350; 10-20",
    }
    machine = pivot_gis.read_machine(
        process("describe", ARC="300-120", MACHINE="TEMPORARY_OUTPUT", **answers, **gun)["MACHINE"]
    )
    assert (machine.site.arc.width, [arc.width for arc in machine.end_gun.arcs]) == (180, [40, 10])


def test_the_form_takes_a_dealers_hardware_and_lists_what_was_left_alone(process, tmp_path):
    (tmp_path / "gun.csv").write_text("pressure_m,flow_m3h,throw_m\n30,15,25\n45,20,31\n")
    (tmp_path / "booster.csv").write_text("flow_m3h,head_m\n0,25\n15,22\n25,15\n30,9\n")
    (tmp_path / "out").mkdir()
    result = process(
        "describe",
        CENTRE="-45,-21 [EPSG:4326]",
        SPANS="10 x 55 m",
        INLET_PRESSURE="40 psi",
        CHART=str(SAMPLE / "printout.txt"),
        PIPES="247 m x 213,6 mm C 170; 303 m x 163 mm",
        PIPE_HEIGHT="4 m",
        WETTED_RADIUS="7 m",
        END_GUN_TABLE=str(tmp_path / "gun.csv"),
        END_GUN_CURVE=str(tmp_path / "booster.csv"),
        END_GUN_PRESSURE="45 m",
        END_GUN_COUNTED_PERCENT=90,
        MACHINE=str(tmp_path / "out" / "machine.toml"),
    )
    machine = pivot_gis.read_machine(result["MACHINE"])
    lateral, gun = machine.lateral, machine.end_gun
    assert [(pipe.length, pipe.friction.c) for pipe in lateral.pipes] == [(247, 170), (303, 130)]
    assert (lateral.pipe_height, gun.reach, gun.boost_at(20 / 3600)) == pytest.approx((4, 27.9, 18.5))
    (left,) = (note for note in machine.assumptions if "Left as the form had them" in note)
    assert ("250 m/h" in left, "Wetted" in left, "162.7" in left) == (True, False, False)
    assert any("ends at 437 m and the pipe at 550 m" in warning for warning in result["log"].warnings)


def test_towers_and_wheel_tracks(process):
    result = process("towers", MACHINE=MACHINE, DEM=DEM, STEP=45, TOWERS="memory:", WHEEL_TRACKS="memory:")
    tower = next(result["TOWERS"].getFeatures('"azimuth_deg" = 45 and "tower" = 8'))
    point = tower.geometry().asPoint()
    assert result["TOWERS"].featureCount() == 64
    assert tower["elevation_m"] == pytest.approx(864.37, abs=0.03)
    assert to_local(point.x(), point.y(), SITE.crs) == pytest.approx((411.57 / 2**0.5,) * 2, abs=0.005)
    assert next(result["WHEEL_TRACKS"].getFeatures()).geometry().length() == pytest.approx(2 * np.pi * 54.19, rel=0.001)


def test_the_empty_cells_of_batch_mode(process, tmp_path):
    empty = {name: QgsProcessingOutputLayerDefinition("") for name in ("DEFICIT", "DEPTH", "DEFICIT_ZONES")}
    process("map", DEM=DEM, HEIGHT_FIELD=NULL, PROFILES=NULL, PRESSURE=str(tmp_path / "p.tif"), **empty, **QUICK)
    assert [path.name for path in tmp_path.iterdir()] == ["p.tif"]


def test_a_yield_monitors_layer_whose_z_is_empty(process, tmp_path):
    layer = f"/vsizip/{real_data('survey/ia_deere_harvest.zip')}/doc/Merriweather Farms-JT-01-Soybeans.shp"
    moved = {
        "SURVEY": QgsProject.instance().addMapLayer(QgsVectorLayer(layer)),
        "CENTRE": "487342,4612894 [EPSG:32615]",
        **QUICK,
    }
    with pytest.raises(QgsProcessingException, match=r"mostly hold feet\. Say which with “Unit of heights” = ft"):
        process("map", **moved)


def test_a_flight_plan_and_rows_without_a_fix_in_layers(process, tmp_path):
    points = survey_of(hill)
    marks = "".join(
        f"<Placemark><Point><altitudeMode>relativeToGround</altitudeMode><coordinates>{p.lon},{p.lat},{p.z - 740}</coordinates></Point></Placemark>"
        for p in points
    )
    (tmp_path / "a.kml").write_text(f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>')
    with pytest.raises(QgsProcessingException, match="relative to the ground"):
        process("map", SURVEY=str(tmp_path / "a.kml"), **QUICK)
    lost = np.arange(len(points)) % 9 == 4
    rows = [f"{p.lon},{p.lat},{p.z + bad},{'FLOAT' if bad else 'FIX'}" for p, bad in zip(points, lost, strict=True)]
    (tmp_path / "a.csv").write_text("\n".join(["lon,lat,cota,status", *rows]))
    uri = f"{(tmp_path / 'a.csv').as_uri()}?xField=lon&yField=lat&crs=EPSG:4326"
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(uri, "rtk", "delimitedtext"))
    result = process("map", SURVEY=layer, HEIGHT_FIELD="cota", OUTPUT=str(tmp_path / "out"), **QUICK)
    assert tower_error(tmp_path / "out") < 0.15
    assert f"were left out: {lost.sum()}." in " ".join(result["log"].lines)


def test_a_zipped_dem_in_decimetres(process, tmp_path):
    values, transform = raster_of(hill, SITE.crs, 5)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(write_dem(tmp_path / "a.tif", values * 10, transform), "a.tif")
    with pytest.raises(QgsProcessingException, match=r"higher than any field.*“Unit of heights” = dm"):
        process("map", PROFILES=str(tmp_path / "a.zip"), **QUICK)
    layer = QgsProject.instance().addMapLayer(QgsRasterLayer(f"/vsizip/{tmp_path}/a.zip/a.tif"))
    process("map", DEM=layer, Z_UNIT=5, OUTPUT=str(tmp_path / "out"), **QUICK)
    assert tower_error(tmp_path / "out") < 0.01


@pytest.mark.parametrize("kind", ["LineString", "Polygon"])
def test_outlines_as_lines_and_unclosed_rings(process, tmp_path, kind):
    angle = np.radians(np.arange(0, 361 if kind == "LineString" else 360, 10))
    ring = np.column_stack([LONLAT[0] + 0.0028885 * np.sin(angle), LONLAT[1] + 0.0027096 * np.cos(angle)]).tolist()
    (tmp_path / "a.geojson").write_text(
        json.dumps({"type": kind, "coordinates": ring if kind == "LineString" else [ring]})
    )
    result = process(
        "batch", INVENTORY=str(tmp_path / "a.geojson"), DEM=DEM, TABLE_ONLY=True, OUTPUT=str(tmp_path / "out")
    )
    assert float(read_rows(result["TABLE"])[0]["radius_m"]) == pytest.approx(300, abs=0.5)
