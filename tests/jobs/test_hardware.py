"""Each piece of hardware against its closed form, in pipe so wide that friction is nothing."""

import numpy as np
import pandas
import pytest
from scipy import optimize

import pivot_gis
from pivot_gis import InputError
from pivot_gis.model.catalog import load_catalog
from tests.builders import LEVEL, PSI, SAMPLE, Shape, hill, machine_with, read_json, read_rows

pytestmark = pytest.mark.usefixtures("undrawn")
GPM = 0.2271247  # m³/h
DISTANCE = np.arange(5.0, 101, 5)
EVEN = {"distance_m": DISTANCE, "flow_m3h": 1.0}
GUN = {"flow": "20 m3/h", "pressure": "40 m", "throw": "30 m"}


def turn(chart=EVEN, lateral=(), sprinklers=(), terrain=LEVEL, **tables):
    return pivot_gis.simulate(pivot_gis.read_machine(machine_with(chart, lateral, sprinklers, **tables)), terrain, 90)


def flows(found):
    return 3600 * found.flow[0]


def said(found, words):
    return [warning for warning in found.warnings if words in warning]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("regulator_psi", [6, 15, "none", ""]),
        ("Regulator (bar)", [0.41369, "1,0342", 0, None]),
        ("Regulador", ["PSR-2 6 psi", "PMR15MF", "sem", "sim"]),
    ],
)
def test_each_nozzle_has_its_own_regulator_or_none(header, cells):
    found = turn(
        {"distance_m": [20, 40, 60, 100], "nozzle": 19, header: cells}, sprinklers={"catalog": "senninger-up3"}
    )
    assert flows(found) == pytest.approx(8.15 * GPM * np.sqrt([0.6, 1.5, 3 / PSI, 1]), rel=1e-4)
    assert found.required_inlet_pressure == pytest.approx(20 * PSI, abs=0.001)
    assert any("given the machine's: 1" in note for note in found.assumptions)


def test_a_chart_that_names_every_regulator_needs_no_key():
    found = turn({**EVEN, "regulator_psi": 6}, sprinklers={"regulator": None}, supply={"pressure": "10 psi"})
    assert found.deficit == pytest.approx(PSI, abs=0.001)


@pytest.mark.parametrize("column", [{"regulator": "yes"}, {"height": 2}, {"height_m": 812.5}])
def test_a_column_that_means_something_else_is_passed_over_aloud(column):
    found = turn({**EVEN, **column})
    assert found.pressure == pytest.approx(30, abs=0.001)
    assert any("was not read" in note for note in found.assumptions)


def test_each_nozzle_hangs_at_its_own_height():
    chart = {"distance_m": [30, 60, 100], "flow_m3h": 1, "height_ft": [1 / 0.3048, None, 4 / 0.3048]}
    found = turn(chart, sprinklers={"regulator": None, "rated_pressure": "10 m"}, supply={"pressure": "10 m"})
    assert flows(found) == pytest.approx(np.sqrt([1.1, 1, 0.8]), rel=1e-4)
    assert (found.elevation[0], found.deficit[0]) == (
        pytest.approx([101, 102, 104]),
        pytest.approx([0, 0, 1], abs=1e-3),
    )
    assert (found.shortfall.head.max(), found.required_inlet_pressure[0]) == pytest.approx((1, 11), abs=1e-3)


@pytest.mark.parametrize(
    "chart",
    [
        {"distance_m": [50, 100, 100], "nozzle": [10, 19, 18]},
        {"distance_m": [100, 50, 100], "nozzle": [19, 10, 18]},
        {"distance_m": [50, 100], "nozzle": ["#10 turquoise", "19 + 18"]},
        {"distance_m": [50, 100], "Nozzle 1": [10, 19], "Nozzle 2": [None, 18]},
        {"outlet": [1, 2, None], "distance_m": [50, 100, None], "nozzle": [10, 19, 18]},
        {"spacing_m": [50, 50, 0], "nozzle": [10, 19, 18]},
    ],
)
def test_the_nozzles_of_one_outlet_add(chart):
    found = turn(chart, sprinklers={"catalog": "up3"})
    assert flows(found) == pytest.approx(GPM * np.array([2.24, 8.15, 7.32]), rel=1e-5)
    assert found.machine.sprinklers.outlet.tolist() == [1, 2, 2]


def test_a_chart_that_is_pasted_twice_is_not_taken_for_double_nozzles():
    with pytest.raises(InputError, match="already an outlet at 5"):
        turn({"distance_m": np.tile(DISTANCE, 2), "flow_m3h": 1})
    assert said(turn({"distance_m": np.append(DISTANCE, DISTANCE[-4:]), "flow_m3h": 1}), "pasted twice")


def test_a_pipe_changes_anywhere():
    pipes = [{"length": "37 m", "diameter": "60 mm", "hazen_williams_c": 170}, {"length": "63 m", "diameter": "50 mm"}]
    machine = machine_with({"distance_m": [100], "flow_m3h": 4}, {"diameter": None, "pipes": pipes})

    def loss(*pipes):
        return sum(10.667 * length * (4 / 3600 / c) ** 1.852 / bore**4.871 for length, bore, c in pipes)

    def lost(**changes):
        return 30 - pivot_gis.simulate(pivot_gis.adjusted(machine, **changes), LEVEL, 90).pressure[0, 0]

    assert lost() == pytest.approx(loss((37, 0.06, 170), (63, 0.05, 150)))
    assert lost(hazen_williams_c=100) == pytest.approx(loss((37, 0.06, 100), (63, 0.05, 100)))
    assert lost(diameter="70 mm; 2 x 40 mm") == pytest.approx(loss((37, 0.07, 170), (8, 0.07, 150), (55, 0.04, 150)))
    with pytest.raises(InputError, match="the pipes add up to 37 m, and the lateral is 100 m long"):
        turn(lateral={"diameter": None, "pipes": pipes[:1]})


def test_the_gun_and_top_gauges_sit_on_the_pipe():
    result = pivot_gis.map_pivot(machine_with(EVEN, {"pipe_height": "4.5 m"}, end_gun=GUN), LEVEL, step=90)
    assert result.positions.end_gun_flow_m3h.to_numpy() == pytest.approx(20 * (27.5 / 40) ** 0.5, abs=0.001)
    assert result.positions.required_inlet_pressure_m.to_numpy() == pytest.approx(38.5, abs=0.002)
    assert result.towers.pipe_pressure_m.to_numpy() == pytest.approx(27.5, abs=0.001)


@pytest.mark.parametrize("inlet", [1, 8, 14, 30])
def test_a_boosters_curve_may_rise_before_it_falls(inlet):
    curve = {"flow_m3h": [0, 8, 16, 24, 30], "head_m": [16, 24, 26, 20, 12]}
    found = turn(end_gun={**GUN, "booster": pandas.DataFrame(curve)}, supply={"pressure": f"{inlet} m"})
    flow = optimize.brentq(lambda q: 40 * (q / 20) ** 2 - np.interp(q, *curve.values()) - inlet, 5, 30)
    assert 3600 * found.gun_flow == pytest.approx(flow, rel=1e-4)


def wetted(found):
    return found.radius[found.depth[0] > 0].max() - 100


@pytest.mark.parametrize(("inlet", "flow", "throw"), [(30, 15, 25), (45, 20, 31), (15, 15 * 0.5**0.5, 25 * 0.5**0.3)])
def test_a_gun_follows_its_own_table(inlet, flow, throw):
    table = pandas.DataFrame({"pressure_m": [30, 45, 60], "flow_m3h": [15, 20, 22], "diameter_m": [50, 62, 68]})
    found = turn(end_gun={"table": table, "pressure": "45 m"}, supply={"pressure": f"{inlet} m"})
    assert 3600 * found.gun_flow == pytest.approx(flow, rel=1e-4)
    assert wetted(found) == pytest.approx(throw, abs=0.75)
    assert bool(said(found, "off its table")) == (inlet == 15)


def test_throw_follows_pressure_only_where_the_file_says_so():
    weak = {"pressure": "15 m"}
    assert wetted(turn(end_gun=GUN, supply=weak)) == pytest.approx(30, abs=0.75)
    found = turn(end_gun={**GUN, "throw_exponent": 0.3}, supply=weak, terrain=Shape(lambda east, north: 0.05 * east))
    throws = [found.radius[row > 0].max() - 100 for row in found.depth]
    assert throws == pytest.approx(30 * (np.array([15, 10, 15, 20]) / 40) ** 0.3, abs=0.75)
    volume = (found.depth * found.radius * found.radius[1]).sum(axis=1) * found.machine.angular_speed(found.sweep)
    assert volume == pytest.approx(found.total_flow, rel=0.002)


@pytest.mark.parametrize(("keys", "radius"), [({}, 112), ({"counted_percent": 80}, 124)])
def test_the_counted_share_of_the_throw_is_field(keys, radius):
    result = pivot_gis.map_pivot(machine_with(EVEN, end_gun={**GUN, **keys}), LEVEL, step=90)
    assert result.summary["area_ha"] == pytest.approx(np.pi * radius**2 / 1e4, rel=1e-3)


def test_the_makers_tables_stand_beside_the_measured_ones():
    up3, kpt = load_catalog("senninger-up3"), load_catalog("komet-kpt")
    assert (up3.colour(19), kpt.colour(38), up3.colour(14.5)) == ("black", "black", "blue")
    assert 3600 * kpt.flows(40 * PSI)[kpt.index(38)] == pytest.approx(2 * 8.04 * GPM, rel=1e-5)
    assert up3.discharge_coefficient(np.array([19 / 64 * 0.0254]), 7) == pytest.approx(0.98, abs=0.005)
    lateral = {"length": "437 m"}
    totals = [
        flows(turn(SAMPLE / "chart.csv", lateral, {"catalog": name})).sum() for name in ("senninger-up3", "senninger")
    ]
    assert totals == pytest.approx([238.8, 232.3], abs=0.05)


@pytest.mark.parametrize(
    ("column", "words"),
    [({"colour": "black"}, "not of their Komet KPT colour"), ({"sprinkler": "i-Wob"}, "names Senninger")],
)
def test_another_makers_numbers_do_not_pass_silently(column, words):
    chart = {"distance_m": DISTANCE, "nozzle": 19, **column}
    assert said(turn(chart, sprinklers={"catalog": "komet-kpt"}), words)
    assert not turn(chart, sprinklers={"catalog": "senninger-up3"}).warnings


OWN = {"nozzle": [1, 2, 1, 2], "pressure_m": [4, 4, 16, 16], "flow_m3h": [1, 2, 2, 4.4], "colour": ["=teal", "red"] * 2}


def test_a_users_own_catalogue():
    found = turn(
        {"distance_m": [50, 100], "nozzle": [1, 2]}, sprinklers={"catalog": pandas.DataFrame(OWN), "regulator": "10 m"}
    )
    assert flows(found) == pytest.approx(10**0.5 * np.array([0.5, 1.05]))
    with pytest.raises(InputError, match="nozzle 1 is listed twice at one pressure"):
        turn(sprinklers={"catalog": pandas.DataFrame({**OWN, "pressure_m": 4})})


@pytest.mark.parametrize("units", ["metric", "us"])
def test_all_of_it_is_written_and_read_back(tmp_path, units):
    chart = {
        "distance_m": [30, 60, 60, 100],
        "nozzle": [1, 2, 1, 0],
        "regulator_psi": [6, "none", 15, ""],
        "height_m": [1, 2, 3, 4],
    }
    pipes = [{"length": "37 m", "diameter": "90 mm", "hazen_williams_c": 170}, {"length": "63 m", "diameter": "70 mm"}]
    gun = {
        "table": pandas.DataFrame({"pressure_m": [30, 60], "flow_m3h": [15, 22], "throw_m": [25, 34]}),
        "booster": pandas.DataFrame({"flow_m3h": [0, 10, 20, 30], "head_m": [20, 22, 18, 9]}),
        "pressure": "45 m",
        "counted_percent": 75,
    }
    sprinklers = {"catalog": pandas.DataFrame(OWN), "regulator_flow_range": ["0.5 gpm", "5 gpm"]}
    values = machine_with(chart, {"diameter": None, "pipes": pipes, "pipe_height": "4 m"}, sprinklers, end_gun=gun)
    pivot_gis.describe_pivot(values, tmp_path / "m.toml", units=units)
    old, new = (
        pivot_gis.simulate(pivot_gis.read_machine(one), Shape(hill), 90) for one in (values, tmp_path / "m.toml")
    )
    for name in ("pressure", "flow", "gun_flow", "depth", "reach", "required_inlet_pressure"):
        assert getattr(new, name) == pytest.approx(getattr(old, name), rel=1e-3, abs=1e-7)
    assert new.warnings == old.warnings != ()
    assert new.machine.sprinklers.sizes.colours == ("=teal", "red")


BARE = {"regulator": None, "rated_pressure": "20 psi"}


@pytest.mark.parametrize(
    ("words", "sound", "faulty"),
    [
        (
            "too high.*50 % more water",
            {"sprinklers": BARE, "supply": {"pressure": "24 psi"}},
            {"supply": {"pressure": "45 psi"}},
        ),
        ("too high.*regulators get up to 70", {"supply": {"pressure": "80 psi"}}, {"supply": {"pressure": "100 psi"}}),
        (
            "outside their flow range",
            {"chart": {**EVEN, "flow_m3h": 19 * GPM}},
            {"chart": {**EVEN, "flow_m3h": 22 * GPM}},
        ),
        (
            "outside their flow range",
            {"chart": {**EVEN, "flow_m3h": 0.6 * GPM}},
            {"chart": {**EVEN, "flow_m3h": 0.3 * GPM}},
        ),
        ("range of 0.114 m³/h to 0.908", {}, {"sprinklers": {"regulator_flow_range": ["0.5 gpm", "4 gpm"]}}),
        ("gun is too weak.*as little as 25.0 m", {"end_gun": GUN}, {"supply": {"pressure": "25 m"}}),
        ("gun's pressure is too high", {"end_gun": GUN}, {"supply": {"pressure": "55 m"}}),
        (
            "booster runs off its curve",
            {"end_gun": GUN},
            {"end_gun": {**GUN, "booster": pandas.DataFrame({"flow_m3h": [5, 15], "head_m": [9, 8]})}},
        ),
    ],
)
def test_a_part_out_of_its_range_is_warned_of(words, sound, faulty):
    assert turn(**sound).warnings == ()
    assert pandas.Series(turn(**{**sound, **faulty}).warnings).str.contains(words).tolist() == [True]


@pytest.mark.parametrize(
    ("keys", "head", "is_low"),
    [({}, 1, True), ({}, 8, False), ({"min_pressure": "90 kPa"}, 8, True), ({"exponent": 0.5}, 1, False)],
)
def test_compensating_emitters_below_their_range(keys, head, is_low):
    emitter = {"flow": "2 L/h", "pressure": "100 kPa", "exponent": 0, "spacing": "0.5 m", **keys}
    system = {
        "emitter": emitter,
        "lateral": {"length": "20 m", "diameter": "16 mm"},
        "supply": {"pressure": f"{head} m"},
    }
    result = pivot_gis.solve_drip_system(system)
    assert any("below their range" in warning for warning in result.warnings) == is_low
    if not emitter["exponent"]:
        assert result.summary["lowest_inlet_pressure_kpa"] == pytest.approx(90 if keys else 50, abs=0.5)


@pytest.mark.parametrize("exponent", [0.5, 1])
def test_the_map_is_drawn_when_no_inlet_pressure_is_enough(tmp_path, exponent):
    machine = machine_with({**EVEN, "flow_m3h": 6}, {"diameter": "20 mm"}, {**BARE, "exponent": exponent})
    result = pivot_gis.map_pivot(machine, Shape(hill), tmp_path, step=30, cell=10)
    assert "no pressure at the pivot was found that would cure it" in result.lines[0]
    assert any("No inlet pressure up to 1000 m was found" in warning for warning in result.warnings)
    assert read_json(tmp_path / "summary.json")["max_required_inlet_pressure_m"] is None
    assert {row["required_inlet_pressure_m"] for row in read_rows(tmp_path / "positions.csv")} == {""}
    assert pivot_gis.crew_sheet(machine, Shape(hill), step=30).lines[0] == result.lines[0]


def test_describing_lists_the_defaults_and_catches_a_short_chart(tmp_path):
    result = pivot_gis.describe_pivot(
        machine_with({**EVEN, "distance_m": 0.3048 * DISTANCE}, end_gun=GUN), tmp_path / "m.toml"
    )
    assert [warning[:43] for warning in result.warnings] == ["The chart ends at 30 m and the pipe at 100 "]
    for notes in (result.assumptions, pivot_gis.read_machine(tmp_path / "m.toml").assumptions):
        assert all(
            words in " ".join(notes) for words in ("counted_percent = 40", "pattern = elliptical", "timer was taken")
        )
