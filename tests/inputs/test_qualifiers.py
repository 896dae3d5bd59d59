"""What stands beside a value in a table is used or named. The right answer is that of the same data in a plain form."""

import numpy as np
import pandas as pd
import pytest

import pivot_gis
from pivot_gis import InputError
from pivot_gis.inputs.prescription import read_request
from pivot_gis.inputs.readings import read_readings
from tests.builders import LEVEL, SAMPLE, SITE, hill, invernada, machine_with, pumped, survey_of, tower_truth

FOOT = 0.3048
POINTS = survey_of(hill)


def turn_on(folder, columns, **options):
    pd.DataFrame(columns).to_csv(folder / "survey.csv", index=False)
    return pivot_gis.simulate(invernada(), pivot_gis.open_terrain(folder / "survey.csv", **options), 30)


def is_the_hill(turn):
    return np.abs(turn.ground - tower_truth(turn)).max() < 0.1


def packed(degrees, seconds=False):
    whole, minutes = np.divmod(np.abs(degrees) * 60, 60)
    return np.round(whole * 1e4 + minutes // 1 * 100 + minutes % 1 * 60 if seconds else whole * 100 + minutes, 6)


def in_parts(name, degrees):
    minutes, seconds = np.divmod(np.abs(degrees) * 3600, 60)
    return {f"{name} deg": minutes // 60, f"{name} min": minutes % 60, f"{name} sec": seconds}


LON, LAT, ODD = POINTS.lon, POINTS.lat, np.arange(len(POINTS)) % 2 == 1
POSITIONS = {
    "hemispheres": {"Latitude": -LAT, "N/S": "S", "Longitude": -LON, "E/W": "W"},
    "hemispheres in words": {"lat": -LAT, "lon": -LON, "hem_lat": "Sul", "hem_lon": "Oeste"},
    "hemispheres in the headers": {"Latitude (S)": -LAT, "Long W": -LON},
    "a column of yes and no": {"lat": LAT, "lon": LON, "ok": np.where(ODD, "S", "N")},
    "ddmm": {"lat": -packed(LAT), "lon": -packed(LON)},
    "ddmm with letters": {
        "lat": [f"{one:.5f}S" for one in packed(LAT)],
        "lon": [f"0{one:.5f} W" for one in packed(LON)],
    },
    "ddmmss": {"lat": -packed(LAT, True), "lon": -packed(LON, True)},
    "dd.mmss": {"lat (dd.mmss)": -packed(LAT, True) / 1e4, "lon (dd.mmss)": -packed(LON, True) / 1e4},
    "columns of their own": {**in_parts("lat", LAT), "side": "S", **in_parts("lon", LON), "lado": "O"},
    "times ten million": {"lat (degE7)": np.round(LAT * 1e7), "lon (degE7)": np.round(LON * 1e7)},
    "semicircles": {"lat (semicircles)": np.round(LAT / 180 * 2**31), "lon (semicircles)": np.round(LON / 180 * 2**31)},
}


@pytest.mark.parametrize("form", POSITIONS)
def test_positions(tmp_path, form):
    turn = turn_on(tmp_path, {**POSITIONS[form], "elevation_m": POINTS.z})
    assert (is_the_hill(turn), turn.warnings) == (True, ())


def test_whole_numbers_of_an_unknown_scale_are_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="degE7"):
        turn_on(tmp_path, {"lat": np.round(LAT * 1e7), "lon": np.round(LON * 1e7), "z": POINTS.z})


def test_map_coordinates_in_another_unit_or_zone(tmp_path):
    assert is_the_hill(
        turn_on(tmp_path, {"x_km": POINTS.x / 1000, "y_km": POINTS.y / 1000, "z": POINTS.z}, crs=SITE.crs)
    )
    with pytest.raises(InputError, match="the CRS is of zone 23S, not 22K"):
        turn_on(
            tmp_path, {"x": POINTS.x, "y": POINTS.y, "Fuso": np.where(ODD, "22K", "23K"), "z": POINTS.z}, crs=SITE.crs
        )


@pytest.mark.parametrize(
    "heights",
    [
        {"altitude": POINTS.z / FOOT, "altitude_units": "ft"},
        {"Unidade da cota": "cm", "Cota": POINTS.z * 100},
        {"elevation": POINTS.z / FOOT, "name": "a", "UOM": "feet"},
        {"elev": np.where(ODD, POINTS.z / FOOT, POINTS.z), "unit": np.where(ODD, "ft", "m")},
    ],
    ids=["named", "before", "apart", "mixed"],
)
def test_a_column_of_units(tmp_path, heights):
    turn = turn_on(tmp_path, {"lat": LAT, "lon": LON, **heights})
    assert (is_the_hill(turn), any("the unit of column" in note for note in turn.assumptions)) == (True, True)


@pytest.mark.parametrize(("unit", "cause"), [("ft", "not that of the header"), ("yd", "not a unit of length")])
def test_a_unit_that_cannot_be_right_is_refused(tmp_path, unit, cause):
    with pytest.raises(InputError, match=f"line 2, column 'elevation_unit'.*{cause}"):
        turn_on(tmp_path, {"lat": LAT, "lon": LON, "elevation_m": POINTS.z, "elevation_unit": unit})


def test_units_in_a_frame_of_readings_and_in_a_chart():
    frame = pd.DataFrame({"azimuth": 0, "tower": [1, 2], "pressure": [1, 20], "unit": ["kgf/cm2", "mca"]})
    assert read_readings(frame, invernada().lateral).pressure.tolist() == pytest.approx([10, 20])
    chart = {"distance": [100, 300], "dist_unit": "ft", "flow": [1, 2], "flow_unit": "L/s"}
    sprinklers = pivot_gis.read_machine(machine_with(chart)).sprinklers
    assert [*sprinklers.distance, *sprinklers.flow] == pytest.approx([30.48, 91.44, 0.001, 0.002])


@pytest.mark.parametrize(
    ("header", "scale"), [("Elevation RMS", 1), ("VRMS", 1), ("Desvio padrão Z (cm)", 100), ("vAcc", 1000)]
)
def test_rows_that_state_a_large_error_are_left_out(tmp_path, header, scale):
    poor = np.abs(np.arange(len(POINTS)) % 47 - 30) < 1.5  # stretches, which the search for spikes would keep
    columns = {"lat": LAT, "lon": LON, "z": POINTS.z + 1.2 * poor, header: scale * np.where(poor, 1.5, 0.012)}
    turn = turn_on(tmp_path, columns)
    without = turn_on(tmp_path, {"lat": LAT[~poor], "lon": LON[~poor], "z": POINTS.z[~poor]})
    assert turn.ground == pytest.approx(without.ground)
    assert any(f"'{header}' were left out: {poor.sum()}." in note for note in turn.assumptions)


def test_a_survey_that_is_poor_throughout_is_warned_of(tmp_path):
    (warning,) = turn_on(tmp_path, {"lat": LAT, "lon": LON, "z": POINTS.z, "Vertical accuracy (m)": 3.2}).warnings
    assert "puts the usual error at 3.2 m" in warning


def inventory_notes(**columns):
    frame = pd.DataFrame({"id": ["a", "b"], "lon": [-44.9, -44.8], "lat": -21.1, "radius_m": 100, **columns})
    region = pivot_gis.map_region(frame, LEVEL, step=90, table_only=True)
    return region.warnings, [note for note in region.assumptions if "not read" in note]


@pytest.mark.parametrize("header", ["pressure_p", "PSI", "Presure", "vazao_s_m3", "Well (gpm)", "regulato"])
def test_a_column_that_could_have_mattered_is_a_warning(header):
    (warning,), notes = inventory_notes(**{header: [35, 30]})
    assert (f"columns that may matter were not read: '{header}'. To have one read" in warning, notes) == (True, [])


def test_ids_dates_and_remarks_raise_nothing():
    others = {
        "Meter ID": [7, 8],
        "Pressure test date": "2024-03-01",
        "Remarks": "low pressure",
        "area_ha": 3.1,
        "year": 2019,
    }
    assert inventory_notes(**others, owner="x", flow_p=0) == ([], [])


@pytest.mark.parametrize("rings", [{"from_ft": [0, 600], "to_ft": [600, 1400]}, {"Span": [1, 2]}])
def test_a_prescription_by_ring(rings):
    request = read_request(pd.DataFrame({"from_deg": [0, 90], "to_deg": [90, 200], "depth_mm": 9, **rings}))
    mapped = pivot_gis.map_pivot(invernada(), LEVEL, step=2, cell=50, prescription=request)
    assert all(f"'{header}'" in mapped.warnings[0] for header in rings)


def test_a_charts_unread_columns():
    chart = {"distance_m": [50, 99], "flow_m3h": [5, 9], "Line pressure (psi)": [31, 29], "Drop length (ft)": 6}
    assert pivot_gis.read_machine(machine_with(chart)).warnings == ()
    assert "'PSI'" in pivot_gis.read_machine(machine_with({**chart, "PSI": 20})).warnings[0]
    machine = pivot_gis.read_machine(machine_with({**chart, "Diâm. molhado (m)": [10, 14], "Tubo (mm)": 163}))
    assert (machine.sprinklers.wetted_radius.tolist(), machine.warnings) == ([5, 7], ())
    assert any(note.endswith("other columns were not read: 'Tubo (mm)'.") for note in machine.assumptions)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "    "])
def test_an_unknown_header_is_shown_whole(tmp_path, delimiter):
    path, header = pumped(tmp_path).source, "Measured head across the whole pump (m)"
    (tmp_path / "curve.csv").write_text(
        "\n".join(map(delimiter.join, [("Flow (m3/h)", header), ("100", "140"), ("300", "90")]))
    )
    with pytest.raises(InputError) as caught:
        pivot_gis.read_machine(path)
    assert f"(found: Flow (m3/h), {header})" in str(caught.value)
    assert 'columns = { head = "HEADER" }' in str(caught.value)


FLOWS, HEADS = np.array([100.0, 200, 300]), np.array([144.0, 125, 92])


def pump_of(folder, header, curves, keys):
    """`curves` gives each one's label, and the ratios of its flows and heads to the plain curve's."""
    path = pumped(folder).source
    parts = (
        pd.DataFrame({header: label, "flow_m3h": FLOWS * flow, "head_m": HEADS * head}) for label, flow, head in curves
    )
    pd.concat(parts).to_csv(folder / "curve.csv", index=False)
    with open(path, "a") as file:
        file.write(keys)
    return pivot_gis.read_machine(path).supply


IMPELLERS = [(255, 0.85, 0.85**2), (300, 1, 1)]


@pytest.mark.parametrize(
    ("header", "curves", "keys", "flow", "head"),
    [
        ("impeller_mm", IMPELLERS, 'impeller = "300 mm"\ncurve_impeller = "300 mm"', 200, 125),
        ("Rotor", [(f"Ø {size}", *ratios) for size, *ratios in IMPELLERS], 'impeller = "255 mm"', 170, 125 * 0.85**2),
        ("Trim (in)", [(10, 0.8, 0.64), (12.5, 1, 1)], 'impeller = "11.25 in"', 180, 125 * 0.81),
        ("RPM", [(1750, 1, 1), (3500, 2, 4)], 'speed = "1.750 rpm"', 200, 125),
        ("Rotação", [("1.750", 1, 1)], 'speed = "1575 rpm"', 180, 125 * 0.81),
        ("Stages", [(1, 1, 0.5), (2, 1, 1)], "stages = 2", 200, 125),
        ("Stages", [(1, 1, 0.5), (2, 1, 1)], "stages = 3", 200, 187.5),
        ("impeller_mm", [(320, 1, 1)], 'curve_impeller = "300 mm"', 200, 125),
        ("Model", [("WKL 125", 1, 1)], "", 200, 125),
    ],
)
def test_the_machines_own_curve_is_taken_from_a_family(tmp_path, header, curves, keys, flow, head):
    from pivot_gis.hydraulics.pump import pump_head

    assert pump_head(pump_of(tmp_path, header, curves, keys), np.array(flow / 3600), 1.0) == pytest.approx(head)


@pytest.mark.parametrize(
    ("header", "remedy"), [("impeller_mm", "with `curve_impeller`"), ("Model", "Keep only"), ("Set", "Keep only")]
)
def test_curves_are_never_shuffled_into_one(tmp_path, header, remedy):
    with pytest.raises(InputError, match=f"more than one curve.*{remedy}"):
        pump_of(tmp_path, header, IMPELLERS, "")


def test_what_a_pumps_table_leaves_in_doubt_is_a_warning(tmp_path):
    path = pumped(tmp_path, 'lift = "63 m"\nstages = 2').source
    for columns, words in (
        ({"Stages": 2}, "multiplied by 2"),
        ({"Head, 300 rotor (m)": HEADS * 1.2}, "'Head, 300 rotor (m)'"),
    ):
        pd.DataFrame({"flow_m3h": FLOWS, "head_m": HEADS, **columns}).to_csv(tmp_path / "curve.csv", index=False)
        machine = pivot_gis.read_machine(path)
        assert (machine.supply.curve.head.tolist(), words in machine.warnings[0]) == (HEADS.tolist(), True)


def sprinklers_of(header, cells, catalog):
    chart = {"distance_m": [30, 60, 90], header: cells}
    return pivot_gis.read_machine(machine_with(chart, sprinklers={"catalog": catalog})).sprinklers


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("nozzle", ["14/128", "24/128", "32/128"]),
        ("nozzle", ["7/64", "3/16", "1/4"]),
        ("nozzle", ['7/64"', '#12 (3/16")', "1/4 in"]),
        ("Nozzle (128ths)", [14, 24, 32]),
        ("Nozzle (1/64 in)", [7, 12, 16]),
    ],
)
@pytest.mark.parametrize(("catalog", "numbers"), [("senninger-up3", [7, 12, 16]), ("komet-kpt", [14, 24, 32])])
def test_a_fraction_of_an_inch_gets_the_catalogues_number(header, cells, catalog, numbers):
    assert sprinklers_of(header, cells, catalog).nozzles.tolist() == numbers


def test_a_slash_between_two_numbers_is_still_two_nozzles():
    assert sprinklers_of("nozzle", ["9", "14", "15/16"], "senninger-up3").nozzles.tolist() == [9, 14, 15, 16]


def test_with_no_catalogue_fractions_become_bores():
    chart = pivot_gis.read_dealer_chart(pd.DataFrame({"distance_m": [30, 60], "nozzle": ["16/128", "32/128"]})).chart
    assert chart.nozzle_mm.tolist() == [3.175, 6.35]


@pytest.mark.parametrize(
    ("flows", "is_doubted"),
    [(lambda r: 1 + 0 * r, True), (lambda r: (420 - r) / 200, True), (lambda r: np.maximum(r, 90) / 200, False)],
)
def test_a_chart_whose_flows_do_not_grow_outward(flows, is_doubted):
    distance = np.arange(3.0, 400, 3)
    chart = {"distance_m": distance, "flow_m3h": flows(distance)}
    machine = machine_with(chart, lateral={"towers": ["200 m", "390 m"], "length": "400 m"})
    for result in (
        pivot_gis.map_pivot(machine, LEVEL, step=90, cell=50),
        pivot_gis.read_dealer_chart(pd.DataFrame(chart)),
    ):
        assert any("linear machine" in warning for warning in result.warnings) == is_doubted


def test_equal_nozzles_at_closing_spacings_are_a_pivots():
    chart = pd.DataFrame({"distance_m": 400 * np.sqrt(np.arange(1, 81) / 80), "flow_m3h": 2.5})
    assert not any("linear" in warning for warning in pivot_gis.read_dealer_chart(chart).warnings)


def test_our_own_files_raise_no_note(tmp_path):
    pivot_gis.design_pivot(SAMPLE / "design.toml", tmp_path, step=30)
    checks = pivot_gis.crew_sheet(tmp_path / "machine.toml", LEVEL, step=30).checks.drop(columns="geometry")
    machine = pivot_gis.read_machine(tmp_path / "machine.toml")
    readings = read_readings(pd.DataFrame(checks).assign(pressure_m=20), machine.lateral)
    assert [
        note for note in (*machine.warnings, *machine.assumptions, *readings.assumptions) if "not read" in note
    ] == []
