import re
import shutil

import geopandas
import numpy as np
import pytest
from shapely.geometry import Point, box

from pivot_gis import InputError, read_machine
from pivot_gis.analysis.from_outline import locate
from pivot_gis.inputs.inventory import read_inventory
from pivot_gis.jobs.batch.pivot import machine_for
from tests.builders import SAMPLE, SITE, read_json, read_raster, read_rows, real_data, write_dem
from tests.regions import DEM, QUICK, REGION, UTM, by_id, inventory


def test_the_sample_region(run, tmp_path):
    run("batch", REGION / "pivots.geojson", *DEM, "--out", tmp_path, "--workers", 2)
    rows, layer = read_rows(tmp_path / "pivots.csv"), geopandas.read_file(tmp_path / "pivots.gpkg")
    deficits = [float(row["max_deficit_m"]) for row in rows]
    assert deficits == sorted(deficits, reverse=True) == layer.max_deficit_m.tolist()
    pivots = by_id(tmp_path)
    assert float(pivots["P3"]["radius_m"]) == pytest.approx(560, abs=0.2)
    assert float(pivots["P3"]["arc_start_deg"]) == pytest.approx(
        200.6, abs=0.2
    )  # drawn to grid north, which is 0.56° off
    assert ("level ground" in pivots["P1"]["assumptions"], "level ground" in pivots["P4"]["assumptions"]) == (
        True,
        False,
    )
    assert float(pivots["P4"]["mean_inlet_pressure_m"]) == 30
    assert np.nansum(read_raster(tmp_path / "depth.vrt")[0]) * 25 / 1000 == pytest.approx(
        layer.volume_m3.sum(), rel=0.005
    )
    zones = geopandas.read_file(tmp_path / "contours.gpkg", layer="deficit_zones").to_crs(32723)
    assert zones.area.sum() == pytest.approx((layer.area_ha * layer.deficit_area_pct).sum() * 100, rel=0.01)
    assert set(
        geopandas.read_file(
            tmp_path / "contours.gpkg", layer="pressure", bbox=tuple(layer.geometry[0].centroid.buffer(0.002).bounds)
        ).id
    ) == {layer.id[0]}
    run("map", tmp_path / "pivots" / "P7" / "machine.toml", *DEM, "--out", tmp_path / "again", "--cell", 5)
    assert read_json(tmp_path / "again" / "summary.json")["max_deficit_m"] == float(pivots["P7"]["max_deficit_m"])


def test_on_level_ground_no_size_of_pivot_is_short(run, tmp_path):
    dem = write_dem(tmp_path / "flat.tif", np.full((160, 160), 500.0), (299_000, 25, 0, 8_103_500, 0, -25))
    path = inventory(tmp_path / "a.csv", [{"radius_m": radius} for radius in (50, 120, 400, 750, 1000)])
    run("batch", path, *UTM, "--terrain", dem, "--out", tmp_path / "out", "--step", 30, "--table-only")
    for row in read_rows(tmp_path / "out" / "pivots.csv"):
        assert (float(row["max_deficit_m"]), float(row["cu_pct"]) > 90) == (0, True)
        assert float(row["mean_inlet_pressure_m"]) < 35
    assert not [path for path in tmp_path.glob("out/**/*") if path.suffix in (".tif", ".vrt")]


def test_what_a_row_gives_is_used(run, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "máquinas")
    rows = [
        {"flow_gpm": 300, "towers": 3, "regulator_psi": 15, "arc_start": 90, "arc_end": 180},
        {"machine": "máquinas\\invernada.toml", "radius_m": "", "inlet_pressure_psi": 40},
        {"degrees": 270},
    ]
    run("batch", inventory(tmp_path / "a.csv", rows), *UTM, *QUICK, "--out", tmp_path / "out")
    given, own, swept = (by_id(tmp_path / "out")[name] for name in "012")
    assert float(given["mean_flow_m3h"]) == pytest.approx(68.14, rel=0.01)
    assert float(given["area_ha"]) == pytest.approx(np.pi, abs=0.001)
    assert 'regulator = "15 psi"' in (tmp_path / "out/pivots/0/machine.toml").read_text()
    assert (float(own["radius_m"]), float(own["mean_inlet_pressure_m"])) == (436.76, 28.123)
    assert "the inventory's was used" in own["assumptions"]
    assert "unknown start" in swept["assumptions"]


def test_a_template_is_scaled_to_each_length(run, tmp_path):
    path = inventory(tmp_path / "a.csv", [{"radius_m": 436.76}, {"radius_m": 218.38}])
    run("batch", path, *UTM, *QUICK, "--out", tmp_path, "--template", SAMPLE / "invernada.toml")
    same, half = (by_id(tmp_path)[name]["assumptions"] for name in "01")
    assert "from the template: a flow of 233." in same
    assert "a first pipe of 162.7 mm" in same
    assert "a flow of 58." in half


def test_bad_rows_fail_alone(run, tmp_path):
    rows = [
        {},
        {"x": 400_000},
        {"radius_m": "big"},
        {"radius_m": 40_000},
        {"radius_m": ""},
        {"y": ""},
        {"machine": "lost.toml"},
    ]
    run("batch", inventory(tmp_path / "a.csv", rows), *UTM, *QUICK, "--out", tmp_path, status=3)
    reasons = [
        "more pressure than level ground",
        "off the DEM",
        "line 4, column 'radius_m': 'big' is not a number",
        "is not 10 m to 2000 m",
        "no radius",
        "no position",
        "no such file",
    ]
    for number, reason in enumerate(reasons):
        row = by_id(tmp_path)[str(number)]
        assert (row["status"], reason in row["message"]) == ("failed" if number else "ok", True), row["message"]


def test_hostile_and_repeated_ids(run, tmp_path):
    ids = ["../x", "CON", "=1+1", "a", "A", "a", "a_2", "/etc/x", "..", 'q"<&>\n', "São João", "x" * 300, ""]
    out = tmp_path / "deep" / "out"
    run("batch", inventory(tmp_path / "a.csv", [{"id": name} for name in ids]), *UTM, *QUICK, "--out", out)
    rows = read_rows(out / "pivots.csv")
    assert len({row["folder"].lower() for row in rows}) == len(ids) == len(list(out.glob("pivots/*/depth.tif")))
    assert [path.name for path in (tmp_path / "deep").iterdir()] == ["out"]
    assert "con" not in {row["folder"].lower() for row in rows}
    assert "'=1+1" in {row["id"] for row in rows}
    assert {"=1+1", "../x", "São João"} <= set(geopandas.read_file(out / "pivots.gpkg").id)


def test_only_what_changed_is_redone(run, tmp_path):
    values, info = read_raster(REGION / "dem.tif")
    rows = [{"x": 300_500}, {"x": 301_500}, {"x": 302_500}, {"x": 303_500}]

    def redone(*options, status=0):
        before = {path: path.stat().st_ino for path in tmp_path.glob("pivots/*/summary.json")}
        dem = write_dem(tmp_path / "dem.tif", values, info.transform)
        run(
            "batch",
            inventory(tmp_path / "a.csv", rows),
            *UTM,
            "--terrain",
            dem,
            *QUICK[2:],
            "--out",
            tmp_path,
            *options,
            status=status,
        )
        return {
            path.parent.name
            for path in tmp_path.glob("pivots/*/summary.json")
            if before.get(path) != path.stat().st_ino
        }

    assert redone("--table-only") == redone() == set("0123")
    assert redone() == redone("--table-only") == set()
    rows[0]["radius_m"] = 210
    values[95:105, 60:66] += 1
    (tmp_path / "pivots/2/depth.tif").write_bytes(b"cut")
    assert redone() == set("012")
    rows[3]["x"] = 0
    assert redone("--units", "us", status=3) == set("0123")
    assert read_json(tmp_path / "pivots/3/summary.json")["status"] == "failed"


def test_one_mosaic_for_each_utm_zone(run, tmp_path):
    dem = write_dem(tmp_path / "dem.tif", np.full((40, 40), 500.0), (-48.02, 0.001, 0, -17, 0, -0.001), "EPSG:4326")
    (tmp_path / "a.csv").write_text("lon,lat,length_ft\n-48.01,-17.02,900\n-47.99,-17.02,900\n")
    run("batch", tmp_path / "a.csv", "--terrain", dem, *QUICK[2:], "--out", tmp_path)
    assert sorted(path.name for path in tmp_path.glob("deficit*.vrt")) == ["deficit_32722.vrt", "deficit_32723.vrt"]


def test_bage(run, tmp_path):
    dem = real_data("dem/br_bage_30m_nan.tif")
    run("batch", real_data("pivots/br_ana2017_bage_223_82.shp"), "--terrain", dem, "--out", tmp_path, status=3)
    mapped, *failed = read_rows(tmp_path / "pivots.csv")
    assert (mapped["id"], float(mapped["radius_m"]), float(mapped["relief_m"])) == (
        "23007",
        pytest.approx(361, abs=2),
        pytest.approx(29, abs=2),
    )
    assert [(row["status"], "off the DEM" in row["message"]) for row in failed] == [("failed", True)] * 10


@pytest.mark.parametrize(("name", "count"), [("br_ana2017_paracatu_220_72.shp", 2581), ("sc_pivots_points.csv", 2980)])
def test_real_inventories_become_machines(name, count):
    pivots, failed = read_inventory(real_data(f"pivots/{name}")), 0
    assert len(pivots.entries) == count
    for entry in pivots.entries[::10]:
        try:
            machine_for(entry, locate(entry, pivots.crs), None)
        except InputError:
            failed += 1
    assert failed <= 0.03 * count / 10


def test_a_book_for_the_worst(run, tmp_path):
    run(
        "batch",
        REGION / "pivots.geojson",
        *QUICK,
        "--out",
        tmp_path,
        "--table-only",
        "--book",
        2,
        "--dem-error",
        "3 ft",
    )
    assert b"/Count 4" in (tmp_path / "crew.pdf").read_bytes()


def test_an_edited_machine_is_kept_and_can_be_named_by_its_row(run, tmp_path):
    command = ["batch", inventory(tmp_path / "a.csv", [{}, {}]), *UTM, *QUICK, "--out", tmp_path]
    run(*command)
    machine = tmp_path / "pivots/0/machine.toml"
    machine.write_text(edited := re.sub(r'pressure = ".*"', 'pressure = "40 m"', machine.read_text()))
    run(*command, "--table-only")
    assert (tmp_path / "deficit.vrt").exists()
    assert ["was edited" in by_id(tmp_path)[name]["warnings"] for name in "01"] == [True, False]
    inventory(tmp_path / "a.csv", [{"machine": "pivots/0/machine.toml"}, {}])
    run(*command)
    assert (by_id(tmp_path)["0"]["mean_inlet_pressure_m"], machine.read_text()) == ("40.0", edited)


def test_an_outlines_arc_holds_for_a_machine_file_without_one(run, tmp_path):
    half = Point(SITE.x, SITE.y).buffer(437).intersection(box(SITE.x, 0, 1e6, 1e7))
    geopandas.GeoDataFrame({"machine": [str(SAMPLE / "invernada.toml")]}, geometry=[half], crs=SITE.crs).to_file(
        tmp_path / "a.gpkg"
    )
    run("batch", tmp_path / "a.gpkg", "--terrain", SAMPLE / "dem.tif", "--out", tmp_path, "--table-only")
    assert float(by_id(tmp_path)["row1"]["area_ha"]) == pytest.approx(59.93 / 2, abs=0.05)


def test_naming_a_copy_of_a_pivots_machine_keeps_the_edited_original(run, tmp_path):
    command = ["batch", inventory(tmp_path / "a.csv", [{}]), *UTM, *QUICK, "--out", tmp_path]
    run(*command)
    machine = tmp_path / "pivots/0/machine.toml"
    shutil.copy(machine, machine.with_name("trial.toml"))
    machine.write_text(edited := machine.read_text() + "# checked in the field\n")
    inventory(tmp_path / "a.csv", [{"machine": "pivots/0/trial.toml"}])
    run(*command)
    assert machine.read_text() == edited
    inventory(tmp_path / "a.csv", [{}])
    said = run(*command, "--cell", 8)
    (moved,) = machine.parent.glob("set_aside/*/machine.toml")
    assert (moved.read_text(), str(moved.parent) in said) == (edited, True)
    assert read_machine(moved).name == "0"
