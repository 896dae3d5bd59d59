import numpy as np
import pytest

import pivot_gis
from pivot_gis.model.machine import Drive, Soil
from pivot_gis.model.outlets import EndGun
from tests.builders import LEVEL, Shape, altered, hill, invernada, raster_at, read_raster


def time_stepped(turn, row, radius, soil, steps=20_000):
    """Rain, a pond and a soil, a fraction of a second at a time. Returns the peak rate and what overflows."""
    machine = turn.machine
    speed = machine.drive.timer * machine.drive.speed / machine.lateral.towers[-1]
    angle = np.linspace(-1, 1, steps) * min(26 / radius, np.pi)
    outlets = np.append(turn.distance, machine.lateral.length)
    wetted, flow = (
        np.append(machine.sprinklers.wetted_radius, 25),
        np.append(turn.flow[row], 2 * turn.gun_flow[row] * (radius > outlets[-1])),
    )
    near = np.abs(outlets - radius) < wetted
    squared = radius**2 + outlets[near] ** 2 - 2 * radius * outlets[near] * np.cos(angle)[:, None]
    rates = (
        3 * flow[near] / (2 * np.pi * wetted[near] ** 2) * np.sqrt(np.clip(1 - squared / wetted[near] ** 2, 0, 1))
    ).sum(axis=1)
    tick, pond, overflow, soaked_for = (angle[1] - angle[0]) / speed, 0.0, 0.0, 1e-6
    for rate in rates.tolist():
        capacity = soil.a * soil.k / soil.time_unit * (soaked_for / soil.time_unit) ** (soil.a - 1) + soil.final_rate
        taken = min(pond + rate * tick, capacity * tick)
        soaked_for += taken / capacity
        pond += rate * tick - taken
        overflow += max(pond - soil.storage, 0)
        pond = min(pond, soil.storage)
    return rates.max(), overflow


@pytest.mark.parametrize("soil", [Soil(0.009, 0.45, 3600, 6e-3 / 3600, 0.0025), Soil(0.0015, 0.6, 60, 0, 0.0)])
def test_against_fine_time_steps(soil):
    turn = pivot_gis.simulate(
        invernada(soil=soil, drive=Drive(280 / 3600, 0.2), end_gun=EndGun(0.012, 35, 25, 25)), Shape(hill), 30
    )
    for row, radius in [(1, 150), (1, 300), (6, 301), (6, 420), (9, 442.5), (3, 15)]:
        column = np.abs(turn.radius - radius).argmin()
        peak, overflow = time_stepped(turn, row, turn.radius[column], soil)
        assert turn.peak_rate[row, column] == pytest.approx(peak, rel=0.002)
        assert turn.runoff[row, column] == pytest.approx(overflow, rel=0.02, abs=1e-6)
    assert turn.runoff.max() > 0.005


def test_a_sealed_surface_sheds_all_but_its_storage():
    turn = pivot_gis.simulate(invernada(soil=Soil(1e-12, 0.5, 3600, 0, 0.001)), LEVEL, 90)
    assert turn.runoff[0, 40:570] == pytest.approx(turn.depth[0, 40:570] - 0.001, rel=0.005)


def test_storage_follows_the_grounds_slope_also_across_the_lateral(tmp_path):
    machine = altered(
        invernada(soil=Soil(0.009, 0.45, 3600, 0), drive=Drive(280 / 3600, 0.15)), "supply", heads=(60.0,)
    )
    level, sloping = (pivot_gis.simulate(machine, Shape(lambda east, north, s=s: s * east), 10) for s in (0, 0.04))
    assert sloping.runoff[0, 500] - level.runoff[0, 500] == pytest.approx(0.0127 - 0.0025)
    summary = pivot_gis.write_maps(sloping, tmp_path, 2)
    assert raster_at(tmp_path / "runoff.tif", 0, 375) == pytest.approx(1000 * sloping.runoff[0, 500], rel=0.03)
    assert np.nanmax(read_raster(tmp_path / "peak_rate.tif")[0]) == pytest.approx(summary["peak_rate_mmh"], rel=0.01)
