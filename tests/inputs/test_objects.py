"""Frames and mappings give what the same data give in a file."""

import tomllib

import geopandas
import numpy as np
import pandas
import pytest

import pivot_gis
from pivot_gis import InputError, TableOptions
from tests.builders import SAMPLE, SITE, hill, invernada, survey_of, tower_truth


def keys():
    values = tomllib.loads((SAMPLE / "invernada_pump.toml").read_text(encoding="utf-8"))
    values["sprinklers"]["chart"] = pandas.read_csv(SAMPLE / "chart.csv").sample(frac=1, random_state=1)
    values["lateral"]["towers"] = np.array(values["lateral"]["towers"])
    values["pump"]["curve"] = SAMPLE / "pump.csv"
    return values


def test_a_mapping_with_a_shuffled_frame_is_the_machine_file():
    given, stored = pivot_gis.read_machine(keys()), pivot_gis.read_machine(SAMPLE / "invernada_pump.toml")
    assert (given.lateral, given.site, given.source) == (stored.lateral, stored.site, None)
    assert given.sprinklers.flow.tolist() == stored.sprinklers.flow.tolist()
    assert given.supply.curve.head.tolist() == stored.supply.curve.head.tolist()


@pytest.mark.parametrize("form", ["field", "z", "table"])
def test_a_survey_in_a_frame(form):
    points = survey_of(hill)
    frame = pandas.DataFrame({"longitude": points.lon, "latitude": points.lat, "cota_ft": points.z / 0.3048})
    if form != "table":
        shapes = geopandas.points_from_xy(points.x, points.y, points.z if form == "z" else None)
        frame = geopandas.GeoDataFrame(frame[["cota_ft"] * (form == "field")], geometry=shapes, crs=SITE.crs)
        frame = frame.rename_geometry("shape")
    before = frame.copy()
    turn = pivot_gis.map_pivot(invernada(), frame, step=30).turn
    assert turn.ground == pytest.approx(tower_truth(turn), abs=0.06)
    assert frame.equals(before)


def test_an_inventory_with_a_named_index_and_nullable_columns():
    outlines = (
        geopandas.read_file(SAMPLE / "region" / "pivots.geojson").set_index("id").astype({"pressure_m": "Float64"})
    )
    entries = pivot_gis.read_inventory(outlines.to_crs(32723).iloc[2:4]).entries
    assert [(entry.id, entry.inlet_pressure) for entry in entries] == [("P3", None), ("P4", 30)]


def test_a_crews_checks_come_back_as_readings():
    machine, dem = invernada(), SAMPLE / "dem.tif"
    checks = pivot_gis.crew_sheet(pivot_gis.adjusted(machine, hazen_williams_c=115), dem, step=10).checks
    fitted = pivot_gis.calibrate_pivot(machine, dem, checks.assign(pressure_m=checks["expected_m"]))
    assert fitted.summary["hazen_williams_c"] == pytest.approx(115, abs=1)


def test_a_bad_cell_is_named_by_its_label_and_a_column_can_be_named():
    cans = pandas.DataFrame({"r": [3, np.nan, 6, 9], "depth_mm": [4, None, -2, 5]}, index=list("abcd"))
    with pytest.raises(InputError, match=r"^DataFrame \(cans\), index c, column 'depth_mm': -2 is no can's catch"):
        pivot_gis.evaluate_cans(cans, options=TableOptions({"distance": "r:m"}))


def test_blocks_side_by_side_that_pandas_renamed(tmp_path):
    path = tmp_path / "cans.csv"
    path.write_text("distance_m,depth_mm,distance_m,depth_mm\n10,5,10,2\n20,5,20,8\n30,5,30,2\n40,5,40,9\n")
    summary = pivot_gis.evaluate_cans(pandas.read_csv(path)).summary
    assert (summary["cans"], summary) == (8, pivot_gis.evaluate_cans(path).summary)


def test_long_whole_numbers_stay_distinct_ids():
    ids = [1234567890123456, 1234567890123457]
    centres = pandas.DataFrame({"id": ids, "lon": -46.87, "lat": -17.14, "radius_m": 300})
    assert [entry.id for entry in pivot_gis.read_inventory(centres).entries] == list(map(str, ids))


def test_a_mappings_errors_name_its_keys_and_no_file():
    values = keys()
    del values["drive"]["speed"]
    with pytest.raises(InputError, match=r"^\[drive\] speed: it is missing"):
        pivot_gis.read_machine(values)


@pytest.mark.parametrize("arguments", [(3, SAMPLE / "dem.tif"), (SAMPLE / "invernada.toml", np.zeros((3, 3)))])
def test_other_objects_are_refused(arguments):
    with pytest.raises(InputError, match=r"an object of type (int|ndarray) cannot be read"):
        pivot_gis.map_pivot(*arguments)


@pytest.mark.parametrize(
    ("units", "height", "speed"), [("metric", "2.5 m", "250 m/h"), ("us", "8.2 ft", "13.7 ft/min")]
)
def test_a_designs_defaults_are_in_the_users_units(units, height, speed):
    keys = tomllib.loads((SAMPLE / "design.toml").read_text(encoding="utf-8"))
    del keys["drive"], keys["lateral"]["outlet_height"]
    notes = pivot_gis.design_pivot(keys, step=90, units=units).assumptions
    (defaults,) = (note for note in notes if note.startswith("Defaults were used for: "))
    assert {f"outlet_height = {height}", f"speed = {speed}"} <= set(defaults.split(", "))
