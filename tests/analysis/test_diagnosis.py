"""Faults are put into a machine's chart or ground, and found again from its gauges."""

import dataclasses

import numpy as np
import pandas
import pytest

import pivot_gis
from pivot_gis import calibrate_pivot
from pivot_gis.model.outlets import EndGun, Regulator, Sprinklers
from pivot_gis.model.pipe import HazenWilliams
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc
from tests.builders import PSI, Shape, altered, hill, invernada

HILL = Shape(hill)
OUTLETS = np.arange(9.0, 437, 11.5)
FLOW = 230 / 3600 * OUTLETS / OUTLETS.sum()
TOWERS = invernada().lateral.towers
GUN = EndGun(0.006, 28, 25)


def pivot(flow=FLOW, distance=OUTLETS, inlet=40.0, **changes):
    order = np.argsort(distance)
    chart = Sprinklers(distance[order], flow[order], 10 * PSI, np.full(len(flow), 8.0), Regulator(loss=0))
    return invernada(sprinklers=chart, supply=InletPressure((inlet,)), **changes)


def leaking(at, flow=20):
    return pivot(np.append(FLOW, flow / 3600), np.append(OUTLETS, at))


def gauges(machine, terrain=HILL, noise=0.0, seed=0, places=(0, *TOWERS)):
    turn = pivot_gis.simulate(machine, terrain, 30)
    pressure = turn.pressure_at(np.array(places, float))[::4]
    pressure += np.random.default_rng(seed).normal(0, noise, pressure.shape)
    columns = np.broadcast_arrays(turn.azimuth[::4, None], places, pressure, 3600 * turn.total_flow[::4, None])
    names = ["azimuth_deg", "distance_m", "pressure_m", "flow_m3h"]
    return pandas.DataFrame(dict(zip(names, map(np.ravel, columns), strict=True)))


def only_finding(result, kind):
    assert [finding["kind"] for finding in result.findings] == [kind]
    assert result.record["hazen_williams_c"] == pytest.approx(130, abs=2)
    return result.findings[0]


@pytest.mark.parametrize("at", [60.0, 190.0, 269.53, 430.0])
def test_a_leak_is_bracketed_and_the_machine_matches_the_meter(at):
    result = calibrate_pivot(pivot(), HILL, gauges(leaking(at)))
    leak = only_finding(result, "leak")
    assert leak["from_m"] <= at <= leak["to_m"] < leak["from_m"] + 170
    assert leak["low_m3h"] < 20 < leak["high_m3h"]
    assert 3600 * pivot_gis.simulate(result.machine, HILL, 30).total_flow == pytest.approx(250, rel=0.005)


def test_the_leak_is_told_by_towers_in_both_languages_and_drawn(tmp_path):
    readings = gauges(leaking(269.53))
    result = calibrate_pivot(pivot(), HILL, readings, tmp_path, units="us", language="pt")
    assert result.lines[0].startswith("Achado 1: vazamento de cerca de 8")  # 20 m³/h is 88 gpm
    assert "entre as torres 4 e 6" in result.lines[0]
    assert result.findings[0]["at_ft"] == pytest.approx(269.53 / 0.3048, abs=0.01)
    assert pivot_gis.read_machine(tmp_path / "machine.toml").condition.leaks[0].distance == pytest.approx(
        269.53, abs=0.01
    )
    drawn = np.concatenate([axes.lines[2].get_ydata() for axes in result.plot().axes])
    assert drawn == pytest.approx(readings.pressure_m.to_numpy() / PSI, rel=1e-4)
    assert (tmp_path / "calibration.png").stat().st_size > 20_000


def test_wear_is_not_roughness():
    result = calibrate_pivot(pivot(), HILL, gauges(pivot(1.08 * FLOW)))
    assert only_finding(result, "wear")["size_pct"] == pytest.approx(8, abs=0.3)
    assert 3600 * result.machine.nozzle_flow.sum() == pytest.approx(230 * 1.08, rel=0.002)


def test_a_clogged_span():
    inside = (TOWERS[4] < OUTLETS) & (TOWERS[5] >= OUTLETS)
    result = calibrate_pivot(pivot(), HILL, gauges(pivot(FLOW * np.where(inside, 0.3, 1))))
    clog = only_finding(result, "clog")
    assert clog["from_m"] <= TOWERS[4] < TOWERS[5] <= clog["to_m"]
    assert clog["size_m3h"] == pytest.approx(0.7 * 3600 * FLOW[inside].sum(), rel=0.05)


def test_a_narrow_span_is_carried_as_its_bore():
    bores = tuple(0.14 if span == 2 else 0.1627 for span in range(9))
    result = calibrate_pivot(pivot(), HILL, gauges(altered(pivot(), "lateral", diameters=bores)))
    assert only_finding(result, "pipe")["to_m"] == TOWERS[2]
    assert result.machine.lateral.diameters == pytest.approx(bores, rel=0.01)


@pytest.mark.parametrize("place", [0, TOWERS[3], TOWERS[-1]])
def test_a_bad_gauge_even_at_the_inlet(place):
    readings = gauges(pivot(), noise=0.05)
    readings.loc[readings.distance_m == place, "pressure_m"] -= 3
    result = calibrate_pivot(pivot(), HILL, readings)
    gauge = only_finding(result, "gauge")
    assert (gauge["from_m"], gauge["size_m"]) == (place, pytest.approx(-3, abs=0.2))
    assert result.machine.supply.heads == pytest.approx([40] * 3, abs=0.2)


def test_two_faults_at_once():
    readings = gauges(leaking(200.0, 30), noise=0.03)
    readings.loc[readings.distance_m == TOWERS[6], "pressure_m"] += 2
    assert {one["kind"] for one in calibrate_pivot(pivot(), HILL, readings).findings} == {"leak", "gauge"}


def test_a_weak_supply():
    result = calibrate_pivot(pivot(), HILL, gauges(pivot(inlet=35.0)))
    assert only_finding(result, "supply")["size_m"] == pytest.approx(-5, abs=0.05)


def test_a_meter_in_another_unit_is_not_followed():
    readings = gauges(pivot())
    result = calibrate_pivot(pivot(), HILL, readings.assign(flow_m3h=readings.flow_m3h / 3.6))
    assert only_finding(result, "meter")["size_pct"] == pytest.approx(100 / 3.6 - 100, abs=1)
    assert "Check the meter" in result.warnings[0]


@pytest.mark.parametrize("real", [lambda x, y: hill(x, y) + 0.008 * y, lambda x, y: hill(x, y) * 0.3048])
def test_wrong_terrain_is_not_put_into_the_machine(real):
    result = calibrate_pivot(pivot(), HILL, gauges(pivot(), Shape(real)))
    only_finding(result, "terrain")
    assert "disagree with the terrain" in result.warnings[0]


@pytest.mark.parametrize("is_noted", [True, False])
def test_a_gun_that_was_off(is_noted):
    readings = gauges(pivot()).assign(end_gun="off" if is_noted else "")
    result = calibrate_pivot(pivot(end_gun=GUN), HILL, readings)
    assert [one["kind"] for one in result.findings] == ([] if is_noted else ["gun"])
    assert (result.record["hazen_williams_c"], result.machine.end_gun) == (pytest.approx(130, abs=0.5), GUN)
    assert any("end gun as it usually runs" in note for note in result.record["undetermined"])


def test_gauges_at_their_own_heights():
    readings = gauges(pivot())
    height = np.where(readings.distance_m == 0, 0.8, 4.2)
    result = calibrate_pivot(
        pivot(), HILL, readings.assign(height_m=height, pressure_m=readings.pressure_m + 2.15 - height)
    )
    assert (result.findings, result.record["suspect_readings"]) == ([], 0)
    assert result.machine.supply.heads == pytest.approx([40] * 3, abs=0.01)
    assert result.residuals.residual_m.abs().max() < 0.01


@pytest.mark.parametrize(("noise", "seed"), [(0.1, 0), (0.3, 1), (0.3, 2), (0.7, 3)])
def test_a_sound_machine_with_noisy_gauges_and_terrain(noise, seed):
    ground = Shape(lambda x, y: hill(x, y) + 0.3 * np.sin(x / 70 + seed) * np.cos(y / 90))
    result = calibrate_pivot(pivot(), HILL, gauges(pivot(), ground, noise, seed))
    assert result.findings == []
    assert result.lines[0].startswith("No fault was found")


def test_without_a_meter_the_meter_is_asked_for_and_decides():
    readings = gauges(altered(pivot(), "lateral", friction=HazenWilliams(112)), noise=0.1)
    record = calibrate_pivot(pivot(), HILL, readings.drop(columns="flow_m3h")).record
    assert [one["findings"][0]["kind"] for one in (record, record["rivals"][0])] == ["roughness", "wear"]
    assert record["next_reading"]["kind"] == "meter"
    record = calibrate_pivot(pivot(), HILL, readings).record
    assert (record["findings"][0]["kind"], record["rivals"], record["next_reading"]) == ("roughness", [], None)


def test_a_calibrated_machine_has_nothing_more_to_find():
    readings = gauges(leaking(190.0))
    fitted = calibrate_pivot(pivot(), HILL, readings).machine
    assert calibrate_pivot(dataclasses.replace(fitted, assumptions=()), HILL, readings).findings == []


@pytest.mark.parametrize("left", [0, 8])
def test_a_mended_leak_is_taken_out(left):
    fitted = calibrate_pivot(pivot(), HILL, gauges(leaking(190.0, 30))).machine
    result = calibrate_pivot(fitted, HILL, gauges(leaking(190.0, left + 1e-6)))
    assert (result.record["mended"], result.machine.condition.clogs) == (True, ())
    assert 3600 * pivot_gis.simulate(result.machine, HILL, 30).total_flow == pytest.approx(230 + left, rel=0.005)


@pytest.mark.parametrize("factor", [0.6, 1.17, 10])
def test_one_wrong_reading_of_the_meter(factor):
    readings = gauges(pivot(), noise=0.1)
    readings.loc[readings.azimuth_deg == 120, "flow_m3h"] *= factor
    result = calibrate_pivot(pivot(), HILL, readings)
    assert only_finding(result, "meter_reading")["azimuth_deg"] == 120
    assert result.machine.condition.share == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("factor", [0.4, 1.6])
def test_a_gun_that_passes_another_flow(factor):
    gun = dataclasses.replace(GUN, arcs=(Arc(200, 60),))
    readings = gauges(pivot(end_gun=dataclasses.replace(gun, flow=factor * gun.flow)), noise=0.05)
    result = calibrate_pivot(pivot(end_gun=gun), HILL, readings)
    only_finding(result, "gun_flow")
    assert result.machine.end_gun.flow == pytest.approx(factor * gun.flow, rel=0.06)
