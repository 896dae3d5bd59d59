import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError, energy_audit
from pivot_gis.analysis.drive import Prices
from pivot_gis.inputs.pump import read_pump_log
from tests.builders import LEVEL, MAINLINE, SAMPLE, Shape, altered, hill, invernada, pumped, read_columns

pytestmark = pytest.mark.usefixtures("undrawn")
GUN = '[end_gun]\nflow = "15 m3/h"\npressure = "35 m"\nthrow = "25 m"\nbooster = "22 m"\narcs = ["100 deg", "240 deg"]'


@pytest.mark.parametrize("kind", ["regulated", "end gun", "unregulated"])
def test_the_drives_speeds_just_remove_the_deficit(tmp_path, kind):
    keys, more = f'lift = "50 m"\n{MAINLINE}', GUN if kind == "end gun" else ""

    def build(keys):
        machine = pumped(tmp_path, keys, more=more)
        return altered(machine, "sprinklers", regulator=None, rated_head=20.0) if kind == "unregulated" else machine

    record = energy_audit(build(keys), Shape(hill), tmp_path / "out", step=5).record
    driven = build(keys + '\nspeed_by_azimuth = "out/energy.csv"')
    assert not pivot_gis.simulate(driven, Shape(hill), 5).shortfall.short.any()
    slower = altered(driven, "supply", drive_speeds=tuple(0.99 * np.array(driven.supply.drive_speeds)))
    assert pivot_gis.simulate(slower, Shape(hill), 5).shortfall.short.any(axis=1).all()
    again = energy_audit(driven, Shape(hill), tmp_path / "again", step=5).record
    assert again["kwh_per_turn"] == pytest.approx(record["vfd_kwh_per_turn"], rel=1e-3)


def test_energy_cost_and_payback_by_hand(tmp_path):
    machine = pumped(tmp_path, 'lift = "63 m"', [(132.26, 130), (232.26, 110), (332.26, 90)])
    record = energy_audit(machine, LEVEL, tmp_path, step=30, prices=Prices(0.5, 40_000, 1500)).record
    power, hours = 9.80665 * 232.26 / 3600 * 110 / (0.755 - (8.74 / 40) ** 2 / 100) / 0.95, 2 * np.pi * 411.57 / 196
    assert record["kwh_per_turn"] == pytest.approx(power * hours, rel=1e-4)
    assert record["cost_per_turn"] == pytest.approx(0.5 * power * hours, rel=1e-4)
    assert record["kwh_per_mm_ha"] == pytest.approx(10 * power / 232.26, rel=1e-4)
    assert read_columns(tmp_path / "energy.csv")["kwh"].sum() == pytest.approx(power * hours, rel=1e-4)
    saved = (record["kwh_per_turn"] - record["vfd_kwh_per_turn"]) / hours * 1500 * 0.5
    assert record["vfd_payback_years"] == pytest.approx(40_000 / saved, abs=0.01)


def test_a_drive_that_would_cost_more_than_it_saves(tmp_path):
    outcome = energy_audit(
        pumped(tmp_path, f'lift = "77 m"\n{MAINLINE}'), LEVEL, tmp_path, step=30, prices=Prices(0.5, 40_000)
    )
    assert outcome.record["vfd_saving_pct"] < 0
    assert outcome.record["vfd_payback_years"] is None
    assert "lose more than it saves" in outcome.lines[2]


def test_invernada_is_too_small_and_its_log_gives_the_published_indicators(tmp_path):
    machine = altered(
        pivot_gis.read_machine(SAMPLE / "invernada_pump.toml"), "drive", timer=2 * np.pi * 411.57 / 280 / 12.5
    )
    outcome = energy_audit(
        machine, pivot_gis.open_terrain(SAMPLE / "profiles.csv"), tmp_path, log=read_pump_log(SAMPLE / "pump_log.csv")
    )
    record, measured = outcome.record, outcome.record["measured"]
    assert (record["pump_too_small"], record["vfd_kwh_per_turn"], record["vfd_saving_pct"]) == (True, None, None)
    # The published 71.2 kW and 72.5 % take water as 9.79 kN/m³; it is 9.807 here, as in the check on shaft power.
    assert measured["hydraulic_kw"] * 9.79 / 9.80665 == pytest.approx(71.2, abs=0.05)
    assert measured["overall_efficiency_pct"] * 9.79 / 9.80665 == pytest.approx(72.5, abs=0.05)
    assert measured["kwh_per_m3"] == pytest.approx(0.424, abs=0.0005)
    assert measured["wh_per_m3_per_m"] == pytest.approx(3.75, abs=0.005)
    assert measured["kwh_per_turn"] == pytest.approx(1228, abs=0.5)
    assert "3.1 m of NPSH is available, and it needs 5.2 m" in outcome.warnings[-1]


def test_without_a_pump(tmp_path):
    with pytest.raises(InputError, match="the machine has no pump"):
        energy_audit(invernada(), LEVEL, tmp_path)
